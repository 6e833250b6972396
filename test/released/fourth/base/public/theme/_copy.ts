import { make } from "./_dom.ts";

export function copyButton(box: HTMLElement, title: string, copied: string): void {
  const button = make("button", { type: "button", className: "copy", title, ariaLive: "polite" });
  button.onclick = async () => {
    // A last line break would run a pasted command, but a patch is not valid without one.
    const text = box.dataset.copy ?? String(box.textContent);
    await navigator.clipboard.writeText(
      box.querySelector(".language-diff") ? text : text.replace(/\n+$/, ""),
    );
    button.textContent = copied;
    setTimeout(() => button.replaceChildren(), 2000);
  };
  const frame = make("div", { className: "copyable" });
  box.replaceWith(frame);
  frame.append(box, button);
}
