const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("trialspec").get("command");
  const options = { documentSelector: [{ scheme: "file", language: "trial" }] };
  client = new LanguageClient("trialspec", { command, args: ["lsp"] }, options);
  return client.start();
};

exports.deactivate = () => client?.stop();
