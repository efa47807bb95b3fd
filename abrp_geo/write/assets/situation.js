// Long names and orders wrap, so find the largest type at which the situation prints on one page.
(function () {
  "use strict";

  // What Letter, which is shorter than A4, leaves inside the margins, with a little to spare.
  const PAGE_HEIGHT_PX = (255 / 25.4) * 96;
  const [LARGEST_PT, SMALLEST_PT] = [8.5, 5];
  const body = document.body;

  body.classList.remove("shown");
  for (let size = LARGEST_PT; size >= SMALLEST_PT; size -= 0.25) {
    body.style.setProperty("--print-size", `${size}pt`);
    if (body.offsetHeight <= PAGE_HEIGHT_PX) break;
  }
  body.classList.add("shown");
})();
