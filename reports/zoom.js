// Opens a figure at full size over the page, where a phone or a tablet can scroll across it.

(function () {
  const dialog = Object.assign(document.createElement("dialog"), { className: "zoom" });
  const close = Object.assign(document.createElement("button"), { textContent: "Close" });
  dialog.addEventListener("click", () => dialog.close());
  document.body.append(dialog);

  for (const image of document.querySelectorAll("figure.fig img")) {
    const button = Object.assign(document.createElement("button"), { className: "enlarge" });
    button.title = "Open at full size";
    image.replaceWith(button);
    button.append(image);
    button.addEventListener("click", () => {
      dialog.replaceChildren(close, image.cloneNode());
      dialog.showModal();
      dialog.scrollTo(0, 0);
    });
  }
})();
