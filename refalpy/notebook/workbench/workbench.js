// The workbench's controls. Python matches, writes the pages, and escapes every value in them.

const LABELS = {
  pattern: ["Pattern", "Subject"],
  program: ["Program", "Call"],
  python: ["Python", "Subject or call"],
};
const FIELDS = ["source", "input"];
const SLOW_MS = 400;

const slider = (name, title) => `
  <section class="rf-${name}s" hidden>
    <div class="rf-controls">
      <button type="button" aria-label="Previous ${name}">◀</button>
      <input type="range" min="0" step="1" aria-label="${title}">
      <button type="button" aria-label="Next ${name}">▶</button>
      <span class="rf-label"></span>
    </div>
    <div class="rf-page" aria-live="polite"></div>
  </section>`;

const LAYOUT = `
<div class="refal rf-workbench tex2jax_ignore mathjax_ignore" role="group"
     aria-label="Refal workbench" data-lm-suppress-shortcuts>
  <div class="rf-inputs">
    <div class="rf-tabs" role="tablist" aria-label="What to write">
      ${Object.entries(LABELS)
        .map(([mode, [name]]) => `<button type="button" role="tab" value="${mode}">${name}</button>`)
        .join("")}
    </div>
    ${FIELDS.map(() => `<div class="rf-caption"></div><div class="rf-editor"></div>`).join("")}
    <div class="rf-held-back" hidden>
      <span></span> <button type="button" aria-keyshortcuts="Control+Enter">Run</button>
    </div>
    <div class="rf-status" role="status"></div>
    <div class="rf-details"></div>
  </div>
  <div class="rf-results">
    ${slider("step", "Step of the run")}
    ${slider("move", "Move of the search")}
  </div>
</div>`;

// `ask` gives a promise of the answer to a question. `state` has the mode and each mode's texts.
function mount(el, { state, ask, changed, editor, first, waiting }) {
  el.innerHTML = LAYOUT;
  const find = (selector) => el.querySelector(selector);
  const root = find(".rf-workbench");
  const tabs = [...el.querySelectorAll("[role=tab]")];
  const hosts = [...el.querySelectorAll(".rf-editor")];
  const status = find(".rf-status");
  const heldBack = find(".rf-held-back");
  const edited = (index) => (text) => {
    state.texts[state.mode][index] = text;
    touched();
  };
  let editors = hosts.map((host, index) => plainEditor(host, edited(index)));
  let extra = {}; // What the next question has besides the texts: where the sliders are.
  let heldWhy = ""; // Why the Python tab may not run yet.
  let shown = null;
  let busy = false;
  let due = false;

  const isInert = () => state.mode === "python" && heldWhy !== "";
  const content = () => JSON.stringify([state.mode, state.texts[state.mode], isInert()]);

  function say(text) {
    status.textContent = text;
    status.dataset.html = "";
  }

  function write(element, html) {
    if (element.dataset.html === html && html) return; // Else a screen reader would repeat it.
    element.innerHTML = element.dataset.html = html;
  }

  function show(answer) {
    shown = answer;
    FIELDS.forEach((field, index) => {
      editors[index].paint(answer.marks?.[field] ?? []);
      editors[index].field.setAttribute("aria-invalid", !!answer.invalid?.includes(field));
    });
    write(status, answer.status);
    write(find(".rf-details"), answer.details);
    for (const name of ["step", "move"]) {
      const section = find(`.rf-${name}s`);
      const page = answer[name];
      section.hidden = !page;
      if (!page) continue;
      const range = section.querySelector("input");
      range.max = page.last;
      if (!due) range.value = page.at;
      range.setAttribute("aria-valuetext", page.label);
      section.querySelector(".rf-label").textContent = page.label;
      write(section.querySelector(".rf-page"), page.html);
    }
  }

  // One question is out at a time, and the next is about the text as it is by then.
  async function refresh() {
    due = true;
    if (busy) return;
    busy = true;
    root.setAttribute("aria-busy", true);
    while (due) {
      due = false;
      const asked = content();
      const [source, input] = state.texts[state.mode];
      const question = { mode: state.mode, source, input, inert: isInert(), ...extra };
      delete extra.again;
      const slow = setTimeout(() => say(waiting()), SLOW_MS);
      try {
        const answer = await ask(question);
        if (asked === content()) show(answer);
      } catch (error) {
        if (asked === content()) {
          show({ marks: {}, status: "", details: "" });
          say(`✗ ${error.message}`);
        }
      }
      clearTimeout(slow);
    }
    busy = false;
    root.setAttribute("aria-busy", false);
  }

  function touched() {
    extra = {};
    changed(state);
    refresh();
  }

  function lay() {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab.value === state.mode);
      tab.tabIndex = tab.value === state.mode ? 0 : -1;
    }
    el.querySelectorAll(".rf-caption").forEach((caption, index) => {
      caption.textContent = LABELS[state.mode][index];
      editors[index].set(state.texts[state.mode][index]);
      editors[index].field.setAttribute("aria-label", caption.textContent);
    });
    heldBack.hidden = !isInert();
    heldBack.firstElementChild.textContent = heldWhy;
  }

  function choose(mode) {
    state.mode = mode;
    lay();
    touched();
  }

  function run() {
    if (isInert()) {
      heldWhy = "";
      if (heldBack.contains(document.activeElement)) editors[0].field.focus();
      heldBack.hidden = true;
    }
    extra = { again: true };
    refresh();
  }

  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => choose(tab.value));
    tab.addEventListener("keydown", ({ key }) => {
      const by = { ArrowLeft: tabs.length - 1, ArrowRight: 1 }[key];
      if (!by) return;
      tabs[(index + by) % tabs.length].focus();
      choose(document.activeElement.value);
    });
  });
  for (const name of ["step", "move"]) {
    const [back, range, forward] = find(`.rf-${name}s .rf-controls`).children;
    const go = (by) => () => {
      range.valueAsNumber += by;
      extra = { step: extra.step ?? shown?.step?.at, [name]: range.valueAsNumber };
      refresh();
    };
    back.addEventListener("click", go(-1));
    range.addEventListener("input", go(0));
    forward.addEventListener("click", go(1));
  }
  heldBack.querySelector("button").addEventListener("click", run);
  root.addEventListener("keydown", (event) => {
    if (event.key === "Escape") el.closest(".jp-Cell")?.focus();
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
    if (el.closest(".jp-Cell")) event.stopPropagation();
  });

  lay();
  if (first) show(first);
  if (Object.keys(editor).length) {
    loadCodeMirror(editor).then(
      (modules) => {
        const focused = editors.findIndex((each) => each.field === document.activeElement);
        const selection = editors[focused]?.selection();
        editors = hosts.map((host, index) => codeMirrorEditor(modules, host, edited(index)));
        lay();
        editors[focused]?.field.focus();
        editors[focused]?.select(...selection);
        if (shown && !busy) show(shown);
      },
      () => {}, // Offline, the plain editors stay.
    );
  }

  return {
    refresh,
    // With a reason, Python is only shown, until the learner runs it.
    load(mode, source, input, reason = "") {
      state.texts[mode] = [source, input].map((text) => text.replace(/\r\n?/g, "\n"));
      if (mode === "python") heldWhy = reason;
      choose(mode);
    },
  };
}
