-- Lays out figures, tables and folds, and resolves @fig- and @tbl-, for Quarto and pandoc alike.
-- It runs before Quarto's own numbering, which would take the paper's numbers, and before citeproc.

local names = { fig = "Fig.", tbl = "Table" }
local counts = { fig = 0, tbl = 0 }
local labels = {}

local function html(text)
  return pandoc.Blocks({ pandoc.RawBlock("html", text) })
end

local function kind_of(id)
  local prefix = id:match("^(%a+)%-")
  return names[prefix] and prefix
end

-- A build has already dropped unmet findings from its copy. `quarto render reports` has not.
local met = {}
local folder = pandoc.path.directory(PANDOC_SCRIPT_FILE)
if quarto then
  folder = quarto.project.directory
end
for line in io.lines(pandoc.path.join({ folder, "_generated", "conditions.txt" })) do
  met[line] = true
end

local function keep_if_met(div)
  if div.classes:includes("findings") then
    local profile = div.attributes.profile
    return met[div.attributes.of .. (profile and " " .. profile or "")] and div.content or {}
  end
end

-- No letter that could be read as a Roman numeral of the paper's tables.
local function letters(count)
  local alphabet = "ABCDEFGHJKLMNPQRSTUWYZ"
  local place = (count - 1) % #alphabet + 1
  return alphabet:sub(place, place):rep((count - 1) // #alphabet + 1)
end

local function folded(summary, blocks)
  return html("<details><summary>") .. { pandoc.Plain(summary) } .. html("</summary>")
    .. blocks .. html("</details>")
end

local function lay_out(div)
  if div.classes:includes("fold") then
    return folded(div.attributes.summary or "Details", div.content)
  end
  local id, label = div.identifier, div.attributes.paper
  local kind = kind_of(id)
  if not kind then
    return nil
  end
  if not label then
    counts[kind] = counts[kind] + 1
    label = names[kind] .. " " .. letters(counts[kind])
  end
  labels[id] = label:gsub(" ", "\u{a0}")

  local caption = pandoc.Inlines({ pandoc.Strong(labels[id] .. "."), pandoc.Space() })
    .. div.content:remove().content
  local opening = html('<figure class="' .. kind .. '" id="' .. id .. '">')
  local body = html("<div>") .. div.content .. html("</div>")
  if div.classes:includes("folded") then
    return folded(caption, opening .. body .. html("</figure>"))
  end
  local figcaption = html("<figcaption>") .. { pandoc.Plain(caption) } .. html("</figcaption>")
  return opening .. (kind == "fig" and body .. figcaption or figcaption .. body) .. html("</figure>")
end

local function add_alt_text(image)
  image.attributes.alt = image.attributes["fig-alt"]
  image.attributes["fig-alt"] = nil
  return image
end

local function link_reference(cite)
  local id = cite.citations[1].id
  if not kind_of(id) then
    return nil
  end
  if not labels[id] then
    io.stderr:write("@" .. id .. " refers to nothing\n")
    os.exit(1)
  end
  return pandoc.Link(labels[id], "#" .. id)
end

-- Browsers would break the line between a formula and its full stop, or its "=".
local function tie_to_maths(inlines)
  for i = #inlines - 1, 1, -1 do
    if inlines[i].t == "Math" and inlines[i].mathtype == "InlineMath" then
      local has_value = inlines[i + 4] and inlines[i + 2].text == "="
      local tied = pandoc.Inlines({ inlines[i] })
      for _ = 1, inlines[i + 1].t == "Str" and 1 or has_value and 3 or 0 do
        tied:insert(inlines:remove(i + 1))
      end
      inlines[i] = pandoc.Span(tied, { class = "tied" })
    end
  end
  return inlines
end

return {
  { Div = keep_if_met },
  { Image = add_alt_text, Div = lay_out },
  { Cite = link_reference },
  { Inlines = tie_to_maths },
}
