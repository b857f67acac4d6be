// Strings given to these become text nodes, so no user's text is ever markup.

export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** An element of index.html. */
export function byId<Type extends HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export function hint(...children: Child[]): HTMLElement {
  return element("p", { className: "hint" }, ...children);
}

/** A button that looks like a link. */
export function linkButton(text: string, onclick: () => void): HTMLElement {
  return element(
    "button",
    { type: "button", className: "link", onclick },
    text,
  );
}

/** Announces a message to screen readers. */
export function announce(message: string): void {
  byId("announcer").textContent = message;
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  // Some browsers read the Blob only once the user has chosen a folder.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}

/** Gives a menu its values with their labels. The chosen value is added if they lack it. */
export function fillMenu(
  id: string,
  entries: Iterable<readonly [value: string, label: string]>,
  chosen: string,
): HTMLSelectElement {
  const labels = new Map(entries);
  if (!labels.has(chosen)) labels.set(chosen, chosen);
  const menu = byId<HTMLSelectElement>(id);
  menu.replaceChildren(
    ...[...labels].map(([value, label]) => new Option(label, value)),
  );
  menu.value = chosen;
  return menu;
}
