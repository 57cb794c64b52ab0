-- Leaves out the passages and sections that this build has no results for.
-- spiderrepro/report/includes.py lists the conditions that the build meets.

local met = {}
local folder = quarto and quarto.project.directory or pandoc.path.directory(PANDOC_SCRIPT_FILE)
for line in io.lines(pandoc.path.join({ folder, "_generated", "conditions.txt" })) do
  met[line] = true
end

local absent_ids = {}

local function note_as_absent(blocks)
  local function note(element)
    absent_ids[element.identifier] = true
  end
  local function note_in_html(block)
    for id in block.text:gmatch(' id="([^"]+)"') do
      absent_ids[id] = true
    end
  end
  blocks:walk({ Header = note, Div = note, Span = note, RawBlock = note_in_html })
end

-- A build has already dropped unmet blocks from its copy. `quarto render reports` has not.
local function keep_if_met(element)
  if element.classes:includes("findings") then
    local profile = element.attributes.profile
    local condition = element.attributes.of .. (profile and " " .. profile or "")
    return met[condition] and element.content or {}
  end
end

-- The blocks from the heading at `start` up to the next heading that is not below it.
local function section_at(blocks, start)
  local section = pandoc.Blocks({ blocks[start] })
  for i = start + 1, #blocks do
    if blocks[i].t == "Header" and blocks[i].level <= blocks[start].level then
      break
    end
    section:insert(blocks[i])
  end
  return section
end

-- Each generated exhibit begins with an empty div, {.part-of analysis="NAME"}.
-- A section is left out if it is part of some analyses, and none of them was built.
local function lacks_its_analyses(section)
  local names_any, has_any = false, false
  section:walk({
    Div = function(div)
      if div.classes:includes("part-of") then
        names_any = true
        has_any = has_any or met["built." .. div.attributes.analysis]
      end
    end,
  })
  return names_any and not has_any
end

-- A heading with the class `optional` is left out if nothing stands under it.
local function is_left_out(section)
  if section[1].classes:includes("optional") then
    return #section == 1
  end
  return lacks_its_analyses(section)
end

-- The first pass takes subsections, so that the second can see which chapters they left empty.
local function without_absent_sections(document)
  for _ = 1, 2 do
    local kept, i = pandoc.Blocks({}), 1
    while i <= #document.blocks do
      local block = document.blocks[i]
      local section = block.t == "Header" and section_at(document.blocks, i)
      if section and is_left_out(section) then
        note_as_absent(section)
        i = i + #section
      else
        kept:insert(block)
        i = i + 1
      end
    end
    document.blocks = kept
  end
  return document
end

local function without_marks(div)
  return div.classes:includes("part-of") and {} or nil
end

local function unlink_if_absent(link)
  return absent_ids[link.target:match("^#(.+)")] and link.content or nil
end

return {
  { Div = keep_if_met, Span = keep_if_met },
  { Pandoc = without_absent_sections },
  { Div = without_marks, Link = unlink_if_absent },
}
