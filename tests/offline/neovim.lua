-- Drives Neovim's own client for the test in server.rs, and prints what it sees.
local PATIENCE = 30000

local function ask(method, params)
  params.textDocument = vim.lsp.util.make_text_document_params()
  local _, answer = next(vim.lsp.buf_request_sync(0, method, params, PATIENCE))
  return answer.result
end

local function run()
  local client = vim.lsp.start_client({ name = "texcalc", cmd = { os.getenv("TEXCALC"), "server" } })
  vim.lsp.buf_attach_client(0, client)
  local function errors()
    return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
  end
  assert(vim.wait(PATIENCE, function() return #errors() == 1 end))
  io.stdout:write(errors()[1].message, "\n")

  local at = { line = errors()[1].lnum, character = errors()[1].col }
  local range = { start = at, ["end"] = at }
  local actions = ask("textDocument/codeAction", { range = range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  assert(vim.wait(PATIENCE, function() return #errors() == 0 end))

  io.stdout:write(ask("textDocument/hover", { position = { line = 2, character = 10 } }).contents.value, "\n")
  vim.cmd("write")
end

local succeeded, why = pcall(run)
if not succeeded then io.stderr:write(why) end
vim.cmd("qall!")
