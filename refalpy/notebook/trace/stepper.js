// The stepper's controls. Python writes the pages, and escapes every value in them.

const PLAY_INTERVAL_MS = 900;
const LEAP = 10;

const LAYOUT = `
<div class="refal rf-stepper tex2jax_ignore mathjax_ignore" tabindex="0" role="group"
     aria-label="Refal stepper">
  <style></style>
  <div class="rf-controls">
    <button type="button" aria-keyshortcuts="ArrowLeft">Back</button>
    <button type="button" aria-keyshortcuts="Space">Play</button>
    <button type="button" aria-keyshortcuts="ArrowRight">Forward</button>
    <input type="range" min="0" step="1" aria-label="Step">
    <span class="rf-label"></span>
  </div>
  <div class="rf-page" aria-live="polite" aria-atomic="true"></div>
  <div class="rf-keys">
    Keys: ← → step · Home, End · Space plays or pauses · Esc leaves
  </div>
</div>`;

function render({ model, el }) {
  el.innerHTML = LAYOUT;
  const root = el.querySelector(".rf-stepper");
  const [back, play, forward] = root.querySelectorAll("button");
  const slider = root.querySelector("input");
  const label = root.querySelector(".rf-label");
  const page = root.querySelector(".rf-page");
  const pages = model.get("pages");
  const last = pages.length - 1;
  const position = () => model.get("position");
  let timer = null;

  function draw() {
    const shown = pages[position()];
    if (page.contains(document.activeElement)) root.focus();
    page.innerHTML = shown.html;
    label.textContent = shown.label;
    slider.value = position();
    slider.setAttribute("aria-valuetext", shown.label);
    // A button that was really disabled would drop the focus, and the keys with it.
    back.setAttribute("aria-disabled", position() === 0);
    forward.setAttribute("aria-disabled", position() === last);
  }

  function show(target) {
    model.set("position", Math.max(0, Math.min(target, last)));
    model.save_changes();
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
    page.setAttribute("aria-live", "polite");
  }

  function go(target) {
    pause();
    show(target);
  }

  function toggle() {
    if (timer !== null || last === 0) return pause();
    if (position() === last) show(0);
    play.textContent = "Pause";
    page.setAttribute("aria-live", "off"); // A screen reader could not keep up.
    timer = setInterval(() => {
      show(position() + 1);
      if (position() === last) pause();
    }, PLAY_INTERVAL_MS);
  }

  const by = (steps) => () => go(position() + steps);
  const keys = new Map([
    ["ArrowLeft", by(-1)],
    ["ArrowRight", by(1)],
    ["PageDown", by(LEAP)],
    ["PageUp", by(-LEAP)],
    ["Home", () => go(0)],
    ["End", () => go(last)],
    [" ", toggle],
    ["Enter", () => page.querySelector(".rf-answer")?.toggleAttribute("open")],
    ["Escape", () => el.closest(".jp-Cell")?.focus()],
  ]);

  // JupyterLab looks for this attribute on the way up from the focus. It is lifted for chords,
  // so that Ctrl+S and Shift+Enter still work. Lab may listen while the event is on its way
  // down, so the modifier's own key press, which comes first, is what lifts it.
  function shield(event) {
    const chord = event?.ctrlKey || event?.metaKey || event?.altKey || event?.shiftKey;
    root.toggleAttribute("data-lm-suppress-shortcuts", !chord);
    return !chord;
  }

  root.addEventListener("keydown", (event) => {
    if (!shield(event)) return;
    event.stopPropagation();
    const pressesButton = [" ", "Enter"].includes(event.key) && event.target.matches("button, summary");
    if (pressesButton || !keys.has(event.key)) return;
    event.preventDefault();
    keys.get(event.key)();
  });
  root.addEventListener("keyup", shield);
  root.addEventListener("focusin", () => shield());
  back.addEventListener("click", by(-1));
  forward.addEventListener("click", by(1));
  play.addEventListener("click", toggle);
  slider.addEventListener("input", () => go(slider.valueAsNumber));
  model.on("change:position", draw);

  if (pages[last].html.startsWith("<details")) {
    root.querySelector(".rf-keys").append(" · Enter shows the answer");
  }
  shield();
  slider.max = last;
  // The slider keeps its length while the label changes.
  label.style.minWidth = `${Math.max(...pages.map((each) => each.label.length))}ch`;
  draw();
  root.querySelector("style").textContent = `.rf-stand-in-${model.get("key")} { display: none; }`;

  return () => {
    pause();
    model.off("change:position", draw);
  };
}

export default { render };
