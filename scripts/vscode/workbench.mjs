// What a user does in the VS Code window, for the tests and the screenshots.
/* global document, getComputedStyle */

const PATIENCE_MS = 90_000;

export class Workbench {
  constructor(page) {
    page.setDefaultTimeout(PATIENCE_MS);
    this.page = page;
    this.view = page.frameLocator('iframe.webview').frameLocator('#active-frame');
    this.editor = page.locator('.editor-group-container').first().locator('.monaco-editor').first();
  }

  /** Types into the quick input, and takes the first entry that contains `entry`. */
  async pick(typed, entry = typed) {
    await this.page.locator('.quick-input-box input').fill(typed);
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: entry }).first().click();
  }

  /** A click, as a key would go to the protocol view if that has the focus. */
  async openQuickInput() {
    await this.page.locator('.command-center-center').click();
  }

  async command(title) {
    await this.openQuickInput();
    await this.pick(`>${title}`, title);
  }

  async openFile(name) {
    await this.openQuickInput();
    await this.pick(name);
    await this.page.locator('.tab.active', { hasText: name }).waitFor();
  }

  lens(title) {
    return this.editor.locator('.codelens-decoration a', { hasText: title }).first();
  }

  /** The status bar's item, when it says this of the file. */
  status(words) {
    return this.page.locator('.statusbar-item', { hasText: `crashstop: ${words}` });
  }

  async showHover() {
    await this.page.keyboard.press('ControlOrMeta+k');
    await this.page.keyboard.press('ControlOrMeta+i');
  }

  /** The editor's line that contains `text`. It draws spaces as no-break spaces, which `\s` matches. */
  line(text) {
    const pattern = new RegExp(text.replace(/[^\w ]/g, '\\$&').replaceAll(' ', '\\s'));
    return this.editor.locator('.view-line', { hasText: pattern }).first();
  }

  async setTheme(name) {
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder('Select Color Theme').waitFor();
    await this.pick(name);
  }

  /** Puts the cursor at the start of the statement on the line that contains `text`. */
  async goTo(text) {
    await this.line(text).click({ position: { x: 80, y: 8 } });
    await this.page.keyboard.press('Home');
  }

  async focusEditor() {
    await this.page.locator('.tabs-container .tab.active').first().click();
    await this.editor.and(this.page.locator('.focused')).waitFor();
  }

  /** Waits for a remark at the end of the line that contains `text`. It is drawn by a style, not as text. */
  async remarkAppears(text, remark) {
    await this.page.waitForFunction(
      ([text, remark]) =>
        [...document.querySelectorAll('.view-line')]
          .filter((line) => line.textContent.replace(/\s/g, ' ').includes(text))
          .flatMap((line) => [...line.querySelectorAll('span')])
          .some((span) => getComputedStyle(span, '::after').content.includes(remark)),
      [text, remark],
    );
  }

  /** Waits until the status bar says that the cursor is on this line, counted from 1. */
  async cursorReaches(line) {
    await this.focusEditor();
    await this.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor();
  }
}
