// The commands that bring back all that a sign has now, for undoing.

export function restoration({ content, state }) {
  return [
    ...Object.entries(content.zones).map(([zone, own]) => ({ ...own.keys, zone })),
    ...content.pages.map((page) => ({ page: page.keys })),
    ...state.pinned.map((pin) => ({ pin })),
  ];
}
