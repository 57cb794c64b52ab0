// Opens a fold that a link points into, and all folds while the page is printed.
// Each entry of the history remembers its open folds, so that Back returns to the reader's place.

(function () {
  const folds = [...document.querySelectorAll("details")];
  const openFolds = () => folds.map((fold) => Number(fold.open)).join("");
  const targetOf = (hash) => document.getElementById(decodeURIComponent(hash.slice(1)));

  function remember() {
    if (history.state?.folds !== openFolds()) history.replaceState({ folds: openFolds() }, "");
  }

  function reveal(target) {
    let fold;
    while ((fold = target?.closest("details:not([open])"))) fold.open = true;
  }

  // The browser restores the scroll position of an old entry, which fits only the same folds.
  function arrive() {
    const remembered = history.state?.folds;
    const target = targetOf(location.hash);
    if (remembered?.length === folds.length) {
      folds.forEach((fold, i) => (fold.open = remembered[i] === "1"));
    } else if (target?.closest("details:not([open])")) {
      reveal(target);
      target.scrollIntoView();
    }
    remember();
  }

  // The browser notes the reader's place after this, so the page must not have moved yet.
  function prepareToFollow(link) {
    const top = link.getBoundingClientRect().top;
    reveal(targetOf(link.hash));
    scrollBy(0, link.getBoundingClientRect().top - top);
    remember();
  }

  arrive();
  addEventListener("popstate", arrive);
  addEventListener("toggle", remember, { capture: true });
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (link) prepareToFollow(link);
  });

  let closed = [];
  addEventListener("beforeprint", () => {
    closed = folds.filter((fold) => !fold.open);
    for (const fold of closed) fold.open = true;
  });
  addEventListener("afterprint", () => {
    for (const fold of closed) fold.open = false;
  });
})();
