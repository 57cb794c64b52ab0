-- Gives plain pandoc the Quarto features that the report uses: numbered figure and table divs,
-- and @fig- and @tbl- references to them. It must run before citeproc.

local names = { fig = "Figure", tbl = "Table" }
local counts = { fig = 0, tbl = 0 }
local labels = {}

local function kind_of(id)
  local prefix = id:match("^(%a+)%-")
  return names[prefix] and prefix
end

local function number_float(div)
  local kind = kind_of(div.identifier)
  if not kind then
    return nil
  end
  counts[kind] = counts[kind] + 1
  labels[div.identifier] = names[kind] .. "\u{a0}" .. counts[kind]

  local caption = div.content:remove().content
  caption:insert(1, pandoc.Str(labels[div.identifier] .. ": "))
  local function html(text)
    return pandoc.RawBlock("html", text)
  end
  local figcaption = pandoc.Blocks({ html("<figcaption>"), pandoc.Plain(caption), html("</figcaption>") })
  local body = pandoc.Blocks({ pandoc.Div(div.content) })
  local parts = kind == "fig" and body .. figcaption or figcaption .. body
  div.content = pandoc.Blocks({ html('<figure class="quarto-float-' .. kind .. '">') })
    .. parts
    .. pandoc.Blocks({ html("</figure>") })
  return div
end

local function add_alt_text(image)
  image.caption = pandoc.Inlines(image.attributes["fig-alt"] or "")
  image.attributes["fig-alt"] = nil
  return image
end

local function link_reference(cite)
  local id = cite.citations[1].id
  if not kind_of(id) then
    return nil
  end
  if not labels[id] then
    error("@" .. id .. " refers to nothing", 0)
  end
  return pandoc.Link(labels[id], "#" .. id)
end

return { { Image = add_alt_text, Div = number_float }, { Cite = link_reference } }
