import type { SceneParams } from '@crashstop/server/protocol';
import type { FromPage, ToPage } from '../view/messages.js';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void; setState(state: SceneParams): void };

const vscode = acquireVsCodeApi();

export function post(message: FromPage): void {
  vscode.postMessage(message);
}

/** VS Code hands this back to the extension when it restores the view. */
export function remember(params: SceneParams): void {
  vscode.setState(params);
}

export function listen(receive: (message: ToPage) => void): void {
  window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => receive(data));
}
