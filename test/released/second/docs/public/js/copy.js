// Adds a copy button to each block of code.
const { copy, copied } = document.body.dataset;

for (const code of navigator.clipboard ? document.querySelectorAll(".scroll > pre > code") : []) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: copy });
  button.setAttribute("aria-live", "polite");
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = copied;
    setTimeout(() => (button.textContent = copy), 2000);
  });
  const box = code.closest(".scroll");
  const frame = Object.assign(document.createElement("div"), { className: "copyable" });
  box.replaceWith(frame);
  frame.append(box, button);
}
