// The start. The other scripts stand before this one, in one module.

if ("DecompressionStream" in window) {
  const player = new Player(await Run.read(byId("run")));
  new Gestures(player);
  document.querySelector("main").hidden = false;
  player.restyle();
  addEventListener("resize", () => player.restyle());
  for (const query of ["(prefers-color-scheme: dark)", "print"]) {
    matchMedia(query).addEventListener("change", () => player.restyle());
  }
} else {
  byId("too-old").hidden = false;
}
