// A browser prints a page's address in its margin, and this one holds the desk's secret.
const address = location.href;
addEventListener("beforeprint", () => history.replaceState(null, "", "/sheets"));
addEventListener("afterprint", () => history.replaceState(null, "", address));
addEventListener("load", () => print());
