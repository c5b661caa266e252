-- Drives `cbsa lsp` from Neovim's own client, and prints what Neovim saw as JSON. See test_editors.py.
local seen = {}

local function await(what, condition)
  assert(vim.wait(200000, condition, 10), 'never saw ' .. what)
end

local function diagnostics()
  return vim.tbl_map(function(d) return { d.lnum, d.col, d.severity, d.message } end, vim.diagnostic.get(0))
end

local function await_diagnostics(count)
  await(count .. ' diagnostics', function() return #diagnostics() == count end)
  return diagnostics()
end

local function replace(old, new)
  vim.cmd(('%%s/\\V%s/%s/'):format(old, new))
end

local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'c') > 0, text)
end

local function save()
  seen.message = nil
  vim.cmd('write')
  await('verdicts', function() return seen.message ~= nil end)
  return { seen.message, diagnostics() }
end

local function session()
  vim.cmd('edit spec.cbsa')
  local id = vim.lsp.start_client({
    cmd = { vim.env.CBSA, 'lsp' },
    handlers = { ['window/showMessage'] = function(_, shown) seen.message = shown.message end },
    on_exit = function(status) seen.status = status end,
  })
  vim.lsp.buf_attach_client(0, id)
  local client = vim.lsp.get_client_by_id(id)
  local function ask(method, parameters)
    return client.request_sync('textDocument/' .. method, parameters, 200000, 0).result
  end
  local function hover(text)
    go_to(text)
    return ask('hover', vim.lsp.util.make_position_params()).contents.value
  end

  seen.colours = { vim.bo.filetype }
  for _, text in ipairs({ 'component', 'int', '/* ', '1 ms', 'abs' }) do
    go_to(text)
    table.insert(seen.colours, vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name'))
  end
  seen.opened = await_diagnostics(1)
  replace('LIMT', 'LIMIT')
  await_diagnostics(0)
  seen.refuted = save()
  replace('y + 1', '1')
  await_diagnostics(0)
  seen.proved = save()
  seen.hovers = { hover('LIMIT'), hover('small'), hover('y :=') }
  vim.lsp.util.apply_text_edits(ask('formatting', vim.lsp.util.make_formatting_params()), 0, 'utf-16')
  seen.formatted = vim.fn.getline(1)
  go_to('LIMIT')
  vim.lsp.util.jump_to_location(ask('definition', vim.lsp.util.make_position_params()), 'utf-16')
  seen.definition = { vim.fn.expand('%:t'), vim.fn.line('.'), vim.fn.expand('<cword>') }
  client.stop()
  await('the end', function() return seen.status ~= nil end)
end

local _, problem = pcall(session)
seen.problem, seen.message = problem, nil
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd('qall!')
