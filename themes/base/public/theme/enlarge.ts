// Only pages with pictures load this.
import { all, make } from "./_dom.ts";

const { title, close } = document.currentScript?.dataset ?? {};

const STYLES = `
.enlarge { display: block; width: 100%; padding: 0; border: 0; background: none; cursor: zoom-in; }
p > .enlarge { display: inline-block; width: auto; max-width: 100%; }
.enlarged { width: 100%; max-width: none; height: 100%; max-height: none; padding: 1rem; border: 0; background: var(--paper); cursor: zoom-out; }
.enlarged[open] { display: flex; }
.enlarged > :is(img, svg) { flex: none; max-width: none; margin: auto; }
.enlarged > img { background: light-dark(transparent, #e9e9e7); }
.enlarged .button { position: fixed; inset-inline-end: 1rem; top: 1rem; z-index: 1; }`;

/** Lets a click show a picture or a diagram at its full size, if the page has shrunk it. */
function enlargeable(picture: HTMLElement): void {
  const fullWidth = (): number =>
    picture instanceof HTMLImageElement ? picture.naturalWidth : Number.parseFloat(picture.style.maxWidth);
  const open = (): void => {
    const dialog = make("dialog", { className: "enlarged", ariaLabel: title }) as HTMLDialogElement;
    const copy = picture.cloneNode(true) as HTMLElement;
    copy.style.width = `${fullWidth()}px`;
    dialog.append(make("button", { type: "button", className: "button", textContent: close }), copy);
    dialog.onclick = () => dialog.close();
    dialog.onclose = () => dialog.remove();
    document.body.append(dialog);
    dialog.showModal();
  };
  // A picture in a closed tab, or one that loads late, has no size yet.
  const watcher = new ResizeObserver(() => {
    const { width } = picture.getBoundingClientRect();
    if (width < 200 || !(fullWidth() > width * 1.15)) return;
    watcher.disconnect();
    const button = make("button", { type: "button", className: "enlarge", title, onclick: open });
    picture.replaceWith(button);
    button.append(picture);
  });
  watcher.observe(picture);
  picture.addEventListener("load", () => {
    if (picture.closest(".enlarge")) return;
    watcher.disconnect();
    watcher.observe(picture);
  });
}

const sheet = new CSSStyleSheet();
sheet.replaceSync(STYLES);
document.adoptedStyleSheets.push(sheet);
all(".prose :is(img, .drawn:not(:has(a))):not(a *, picture *)").forEach(enlargeable);
