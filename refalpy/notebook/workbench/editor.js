// Two editors with one interface. Neither knows Refal: each paints the marks that Python sends.

// A textarea over a coloured copy of its text. It needs nothing from the network.
function plainEditor(host, edited) {
  host.innerHTML = `<pre aria-hidden="true"></pre>
    <textarea rows="1" spellcheck="false" autocapitalize="off" autocomplete="off"
      autocorrect="off"></textarea>`;
  const [copy, area] = host.children;
  let text = "";
  let marks = [];

  function draw() {
    const classes = Array(text.length).fill("");
    for (const [start, stop, names] of marks) {
      for (let at = start; at < stop; at++) classes[at] += ` ${names}`;
    }
    const parts = [];
    for (let start = 0, at = 1; at <= text.length; at++) {
      if (classes[at] === classes[start]) continue;
      const span = document.createElement("span");
      span.className = classes[start];
      span.textContent = text.slice(start, at);
      parts.push(span);
      start = at;
    }
    copy.replaceChildren(...parts, "\n");
  }

  area.addEventListener("input", () => {
    // Until new marks come, those after the change move with their text.
    let same = 0;
    while (same < text.length && text[same] === area.value[same]) same++;
    const by = area.value.length - text.length;
    const moved = (at) => (at > same ? Math.max(at + by, same) : at);
    marks = marks.map(([start, stop, names]) => [moved(start), moved(stop), names]);
    text = area.value;
    draw();
    edited(text);
  });

  return {
    field: area,
    selection: () => [area.selectionStart, area.selectionEnd],
    set(value) {
      area.value = value;
      [text, marks] = [area.value, []];
      draw();
    },
    paint(given) {
      marks = given;
      draw();
    },
  };
}

function codeMirrorEditor({ state, view, commands }, host, edited) {
  const repaint = state.StateEffect.define();
  const painted = state.StateField.define({
    create: () => view.Decoration.none,
    update: (marks, change) =>
      change.effects.find((each) => each.is(repaint))?.value ?? marks.map(change.changes),
    provide: (field) => view.EditorView.decorations.from(field),
  });
  const extensions = [
    painted,
    commands.history(),
    // Tab is left alone, so that it moves the focus. Ctrl+Enter is the workbench's.
    view.keymap.of([
      { key: "Mod-Enter", run: () => true },
      { key: "Enter", run: commands.insertNewlineKeepIndent },
      ...commands.standardKeymap,
      ...commands.historyKeymap,
    ]),
    view.EditorView.lineWrapping,
    view.EditorView.updateListener.of((update) => {
      if (update.docChanged) edited(update.state.doc.toString());
    }),
  ];
  host.replaceChildren();
  const editor = new view.EditorView({ parent: host });
  return {
    field: editor.contentDOM,
    select: (anchor, head) => editor.dispatch({ selection: { anchor, head } }),
    set: (doc) => editor.setState(state.EditorState.create({ doc, extensions })),
    paint(marks) {
      const ranges = marks
        .filter(([, stop]) => stop <= editor.state.doc.length)
        .map(([start, stop, names]) => view.Decoration.mark({ class: names }).range(start, stop));
      editor.dispatch({ effects: repaint.of(view.Decoration.set(ranges, true)) });
    },
  };
}

// CodeMirror's modules import each other by name. An import map would do, but a notebook's page is
// not ours to give one, so the names are replaced here.
async function loadCodeMirror(addresses) {
  const texts = new Map(
    await Promise.all(
      Object.entries(addresses).map(async ([name, address]) => {
        const response = await fetch(address);
        if (!response.ok) throw new Error(`cannot fetch ${address}`);
        return [name, await response.text()];
      }),
    ),
  );
  const linked = new Map();
  function link(name) {
    if (!linked.has(name)) {
      const text = texts.get(name).replace(
        /^((?:import|export) [^;]* from )['"]([^'"]+)['"]/gm,
        (_, head, other) => `${head}"${link(other)}"`,
      );
      linked.set(name, URL.createObjectURL(new Blob([text], { type: "text/javascript" })));
    }
    return linked.get(name);
  }
  const [state, view, commands] = await Promise.all(
    ["state", "view", "commands"].map((part) => import(link(`@codemirror/${part}`))),
  );
  return { state, view, commands };
}
