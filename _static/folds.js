// Fills a fold when it is first opened. The build packs its content in <noscript data-folded>.
(() => {
  const PACKED = "noscript[data-folded]";

  function repackInner(content) {
    for (let inner; (inner = content.querySelector("div[data-folded]")); ) {
      const packed = document.createElement("noscript");
      packed.dataset.folded = "";
      packed.textContent = inner.innerHTML;
      inner.replaceWith(packed);
    }
  }

  // The buttons of sphinx-copybutton share one listener, but are made only as the page loads.
  let blocks = 0;
  function addCopyButtons(content) {
    const model = document.querySelector(".copybtn");
    for (const code of model ? content.querySelectorAll("div.highlight pre") : []) {
      const button = model.cloneNode(true);
      code.id = `folded-code-${blocks++}`;
      button.dataset.clipboardTarget = `#${code.id}`;
      code.after(button);
    }
  }

  function fill(fold) {
    const packed = fold.querySelector(`:scope > ${PACKED}`);
    if (!packed) return;
    const content = document.createRange().createContextualFragment(packed.textContent);
    repackInner(content);
    addCopyButtons(content);
    const hasMath = content.querySelector(".math");
    packed.replaceWith(content);
    // Until MathJax has loaded there is nothing to do: it then typesets the whole page.
    const startup = window.MathJax?.startup;
    if (hasMath && startup?.promise) {
      startup.promise = startup.promise.then(() => MathJax.typesetPromise([fold]));
    }
  }

  function reveal(fold) {
    fill(fold);
    if (fold.matches("details")) fold.open = true;
    else if (fold.matches(".toggle-hidden")) fold.querySelector(".toggle-button").click();
  }

  function followLink(hash) {
    const id = decodeURIComponent(hash.slice(1));
    const holder = () =>
      [...document.querySelectorAll(PACKED)].find((p) => p.textContent.includes(` id="${id}"`));
    if (!id || !holder()) return;
    for (let packed; (packed = holder()); ) reveal(packed.parentElement);
    document.getElementById(id)?.scrollIntoView();
  }

  function fillClicked({ target }) {
    const fold = target.closest?.("details, .admonition.dropdown");
    if (fold) fill(fold);
  }

  document.addEventListener("click", fillClicked, true);
  document.addEventListener("toggle", ({ target }) => target.open && fill(target), true);
  addEventListener("hashchange", () => followLink(location.hash));
  addEventListener("load", () => followLink(location.hash));
  addEventListener("beforeprint", () => document.querySelectorAll(".admonition.dropdown").forEach(fill));
})();
