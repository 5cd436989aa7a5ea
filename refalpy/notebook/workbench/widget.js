// The workbench in a notebook, where the kernel answers.

function render({ model, el }) {
  const view = Math.random(); // Every view of the widget hears every reply.
  let settle = null;
  const hear = ({ id, answer, error }) => {
    if (id === view) answer ? settle.resolve(answer) : settle.reject(new Error(error));
  };
  model.on("msg:custom", hear);
  const state = structuredClone(model.get("state"));
  const bench = mount(el, {
    state,
    first: model.get("first").status ? model.get("first") : null,
    editor: model.get("editor"),
    waiting: () => "Waiting for the kernel…",
    ask: (question) =>
      new Promise((resolve, reject) => {
        settle = { resolve, reject };
        model.send({ id: view, question });
      }),
    changed() {
      model.set("state", structuredClone(state));
      model.set("first", {});
      model.save_changes();
    },
  });
  if (!model.get("first").status) bench.refresh();
  const style = el.appendChild(document.createElement("style"));
  style.textContent = `.rf-stand-in-${model.get("key")} { display: none; }`;
  return () => model.off("msg:custom", hear);
}

export default { render };
