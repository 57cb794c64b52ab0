-- Numbers and lays out figures, tables and folds, and links to them, for Quarto and pandoc alike.
-- It runs before Quarto's own numbering, which would take the paper's numbers, and before citeproc.
-- Syntax that it cannot render in full stops the build, so that no text is lost unnoticed.

local names = { fig = "Fig.", tbl = "Table" }
local counts = { fig = 0, tbl = 0 }
local labels = {} -- The label of each figure and table, such as "Fig. 5", by its id.
local ids_in_paper = {} -- The id of each figure and table of the paper, by its label.
local NO_BREAK = "\u{a0}"

local FIGURE_FORM = "![Caption](x.png){#fig-x} as a paragraph of its own"

local function refuse(message)
  io.stderr:write(message .. "\n")
  os.exit(1)
end

local function html(text)
  return pandoc.Blocks({ pandoc.RawBlock("html", text) })
end

local function kind_of(id)
  local prefix = id:match("^(%a+)%-")
  return names[prefix] and prefix
end

-- Quarto's ordinary figures and tables become divs that end in their caption, as generated ones are.

local function as_div(element, body, caption)
  local id = element.identifier
  element.identifier = ""
  return pandoc.Div(body .. { pandoc.Para(caption) }, { id = id })
end

local function figure_as_div(figure)
  if kind_of(figure.identifier) then
    return as_div(figure, figure.content, pandoc.utils.blocks_to_inlines(figure.caption.long))
  end
end

local function table_as_div(grid)
  local caption = pandoc.utils.blocks_to_inlines(grid.caption.long)
  -- Older versions of pandoc leave the id at the end of the caption.
  local id = #caption > 0 and (caption[#caption].text or ""):match("^{#(tbl%-.+)}$")
  if id then
    caption:remove()
    grid.identifier = id
  end
  if kind_of(grid.identifier) then
    grid.caption.long = {}
    return as_div(grid, pandoc.Blocks({ grid }), caption)
  end
end

local function add_alt_text(image)
  if kind_of(image.identifier) then
    refuse("#" .. image.identifier .. " is not a figure with a caption. Write " .. FIGURE_FORM)
  end
  image.attributes.alt = image.attributes["fig-alt"] or pandoc.utils.stringify(image.caption)
  image.attributes["fig-alt"] = nil
  return image
end

-- Numbering

-- The alphabet has no letter that could be read as a Roman numeral of the paper's tables.
local function letters(count)
  local alphabet = "ABCDEFGHJKLMNPQRSTUWYZ"
  local place = (count - 1) % #alphabet + 1
  return alphabet:sub(place, place):rep((count - 1) // #alphabet + 1)
end

local function give_label(div)
  local id, label = div.identifier, div.attributes.paper
  local kind = kind_of(id)
  if not kind then
    return
  end
  if labels[id] then
    refuse("two figures or tables have the id #" .. id)
  end
  if #div.content < 2 or div.content[#div.content].t ~= "Para" then
    refuse("#" .. id .. " has no caption. End its div with one paragraph, or write " .. FIGURE_FORM)
  end
  if label then
    ids_in_paper[label] = id
  else
    counts[kind] = counts[kind] + 1
    label = names[kind] .. " " .. letters(counts[kind])
  end
  labels[id] = label:gsub(" ", NO_BREAK)
end

-- References by id: @fig-a, [@fig-a; @tbl-b], and [-@fig-a] for the bare number.

local function id_of(citation)
  return (citation.id:gsub("^%u", string.lower))
end

local function link_references(cite)
  local written = pandoc.utils.stringify(cite.content)
  local references = cite.citations:filter(function(citation)
    if id_of(citation):match("^sec%-") or id_of(citation):match("^eq%-") then
      refuse(written .. ": sections and equations have no numbers. Link with [text](#id)")
    end
    return kind_of(id_of(citation))
  end)
  if #references == 0 then
    return nil
  end
  local links = pandoc.Inlines({})
  for _, citation in ipairs(cite.citations) do
    local id = id_of(citation)
    if not kind_of(id) or #citation.prefix + #citation.suffix > 0 then
      refuse(written .. ": brackets may hold only figures and tables, as in [@fig-a; @tbl-b]. "
        .. "Put other words and citations outside them, as in (see @fig-a, panel b)")
    end
    if not labels[id] then
      refuse("@" .. citation.id .. " refers to nothing")
    end
    if #links > 0 then
      links:extend({ pandoc.Str(","), pandoc.Space() })
    end
    local text = citation.mode == "SuppressAuthor" and labels[id]:match("%w+$") or labels[id]
    links:insert(pandoc.Link(text, "#" .. id))
  end
  return links
end

-- Mentions of the paper's exhibits in plain words: "Fig. 5", "Figs. 6 to 8" and "Table II".

local singulars = { ["Fig."] = "Fig.", ["Figs."] = "Fig.", Table = "Table", Tables = "Table" }
local joining_words = { ["and"] = true, ["or"] = true, to = true }

local function is_space(inline)
  return inline and (inline.t == "Space" or inline.t == "SoftBreak")
end

local function word_at(inlines, i)
  return inlines[i] and inlines[i].t == "Str" and inlines[i].text or ""
end

-- Splits a word such as "2(c)," into the number of an exhibit and the rest. "2.5" has no number.
local function split_number(word)
  local number, rest = word:match("^([%dIVX]+)(.*)$")
  if number and not rest:match("^[.,]?[0-9A-Za-z]") then
    return number, rest
  end
end

-- The places of the numbers that follow the word "Fig." or "Figs." at `i`.
local function places_of_numbers(inlines, i, is_plural)
  local places = {}
  local place = i + 2
  while is_space(inlines[place - 1]) and split_number(word_at(inlines, place)) do
    table.insert(places, place)
    if is_plural and joining_words[word_at(inlines, place + 2)] then
      place = place + 4
    elseif is_plural and word_at(inlines, place):match(",$") then
      place = place + 2
    else
      break
    end
  end
  return places
end

-- It works from the end of the line, so that a replacement moves no word that is still to come.
local function link_mentions(inlines, own_id)
  for i = #inlines, 1, -1 do
    local before, name = word_at(inlines, i):match("^(.-)([A-Z][a-z]+%.?)$")
    local singular = singulars[name]
    local places = singular and places_of_numbers(inlines, i, name ~= singular) or {}
    for k = #places, 1, -1 do
      local number, rest = split_number(word_at(inlines, places[k]))
      local id = ids_in_paper[singular .. " " .. number]
      if id and id ~= own_id then
        inlines[places[k]] = pandoc.Str(rest)
        if k == 1 then
          inlines[i] = pandoc.Str(before)
          inlines[i + 1] = pandoc.Link(name .. NO_BREAK .. number, "#" .. id)
        else
          inlines:insert(places[k], pandoc.Link(number, "#" .. id))
        end
      end
    end
  end
  return inlines
end

local function with_mentions_linked(blocks, own_id)
  local function leave_alone(element)
    return element, false
  end
  return blocks:walk({
    traverse = "topdown",
    Header = leave_alone,
    Link = leave_alone,
    Image = leave_alone,
    Cite = leave_alone,
    Span = function(span)
      return span, not span.classes:includes("literal")
    end,
    Div = function(div)
      if kind_of(div.identifier) then
        div.content = with_mentions_linked(div.content, div.identifier)
        return div, false
      end
    end,
    Inlines = function(inlines)
      return link_mentions(inlines, own_id)
    end,
  })
end

local function link_all_mentions(document)
  document.blocks = with_mentions_linked(document.blocks)
  return document
end

-- Layout

local function folded(summary, blocks)
  return html("<details><summary>") .. { pandoc.Plain(summary) } .. html("</summary>")
    .. blocks .. html("</details>")
end

local function lay_out(div)
  local id = div.identifier
  local kind = kind_of(id)
  if div.classes:includes("fold") then
    return #div.content == 0 and {} or folded(div.attributes.summary or "Details", div.content)
  elseif not kind then
    return nil
  end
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
  { Image = add_alt_text, Figure = figure_as_div, Table = table_as_div },
  { Div = give_label },
  { Cite = link_references },
  { Pandoc = link_all_mentions },
  { Div = lay_out },
  { Inlines = tie_to_maths },
}
