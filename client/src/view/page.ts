import { randomUUID } from 'node:crypto';
import { Uri, type Webview } from 'vscode';

/** The view's page. It holds no text of the user's, and may load only its own script and style sheet. */
export function pageHtml(webview: Webview, assets: Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(Uri.joinPath(assets, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Protocol view</title>
  <link rel="stylesheet" nonce="${nonce}" href="${asset('main.css')}">
</head>
<body>
  <script nonce="${nonce}" src="${asset('main.js')}"></script>
</body>
</html>`;
}
