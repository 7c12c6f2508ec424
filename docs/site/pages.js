// A click on a figure opens it over the page, at its full size. Another click, or Escape, closes it.
document.addEventListener("DOMContentLoaded", () => {
  for (const image of document.querySelectorAll("article img")) {
    if (image.closest(".gallery, #stored-frames")) continue;
    image.classList.add("opens");
    image.tabIndex = 0;
    image.addEventListener("keydown", event => event.key === "Enter" && image.click());
    image.addEventListener("click", event => {
      event.preventDefault();
      const frame = document.body.appendChild(document.createElement("dialog"));
      frame.className = "full-size";
      frame.append(Object.assign(new Image(), { src: image.src, alt: image.alt }));
      frame.addEventListener("click", () => frame.close());
      // The theme would take Escape for its own search box.
      frame.addEventListener("keydown", event => event.stopPropagation());
      frame.addEventListener("close", () => frame.remove());
      frame.showModal();
    });
  }
});

// Sphinx takes a search's excerpts from the part whose role is "main". In this theme that holds
// the menus too, so we give it the article alone.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const toText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const article = new DOMParser().parseFromString(html, "text/html").querySelector("article");
    return toText(`<main role="main">${article.innerHTML}</main>`, anchor);
  };
});
