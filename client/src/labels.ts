/** In a list or the status bar, a user's `$(name)` would be drawn as an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll('$(', '\\$(');
}

/** In a notification, a user's `[text](command:…)` would be a link that runs the command. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}
