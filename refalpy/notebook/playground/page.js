// The site round the workbench: its worker, the examples, Stop, and links.

const PATIENCE_MS = 2500; // Python stops most runaways sooner, and says more.
const FROM_LINK = "This Python came with the link. Read it before you run it.";

const settings = await (await fetch("settings.json")).json();
const notice = document.querySelector("#notice");
const menu = document.querySelector("select");
let python = null;
let abandon = null; // Gives up the question that is being answered.

function start() {
  const worker = new Worker("worker.js", { type: "module" });
  const exchange = (message) =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = () => reject(new Error("The page's worker could not be loaded."));
      worker.postMessage(message);
    });
  const started = { worker, exchange, isReady: false };
  started.ready = exchange(new URL(settings.pyodide, location).href).then(({ error }) => {
    if (error) throw new Error(`Python could not be loaded: ${error}`);
    started.isReady = true;
  });
  return started;
}

function restart() {
  python.worker.terminate();
  python = start();
  python.ready.catch(() => {}); // The next question reports it.
}

async function ask(question) {
  python ??= start();
  await python.ready.catch((error) => {
    python.worker.terminate();
    python = null;
    throw error;
  });
  let timer = null;
  const stopped = new Promise((resolve) => {
    abandon = (error) => resolve({ error, isFatal: true });
    const why = "Stopped: it takes too long. Look for a loop or a recursion that does not end.";
    timer = setTimeout(abandon, PATIENCE_MS, why);
  });
  const { answer, error, isFatal } = await Promise.race([python.exchange(question), stopped]);
  clearTimeout(timer);
  abandon = null;
  if (isFatal) restart();
  if (!answer) throw new Error(error);
  return answer;
}

function linkTo({ mode, texts }) {
  const [source, input] = texts[mode];
  return `${location.href.split("#")[0]}#${new URLSearchParams({ mode, source, input })}`;
}

const state = { mode: "pattern", texts: settings.texts };
let addressTimer = null;
const bench = mount(document.querySelector("#bench"), {
  state,
  ask,
  editor: settings.editor,
  waiting: () => (python?.isReady ? "Running…" : "Starting Python…"),
  changed() {
    notice.textContent = "";
    clearTimeout(addressTimer); // Browsers limit how often the address may change.
    addressTimer = setTimeout(() => history.replaceState(null, "", linkTo(state)), 300);
  },
});

function openLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  if (Object.hasOwn(LABELS, link.get("mode"))) {
    bench.load(link.get("mode"), link.get("source") ?? "", link.get("input") ?? "", FROM_LINK);
  } else {
    if (location.hash) notice.textContent = "This link is damaged, so it was not opened.";
    bench.refresh();
  }
}

const groups = {};
settings.examples.forEach(([title, mode], index) => {
  groups[mode] ??= menu.appendChild(document.createElement("optgroup"));
  groups[mode].label = LABELS[mode][0];
  groups[mode].append(new Option(title, index));
});
menu.addEventListener("change", () => {
  if (menu.value) bench.load(...settings.examples[menu.value].slice(1));
});
document.querySelector("#stop").addEventListener("click", () => {
  if (abandon) abandon("Stopped. Change the text, or press Ctrl+Enter, to run it again.");
  else notice.textContent = "Nothing is running.";
});
document.querySelector("#share").addEventListener("click", async () => {
  history.replaceState(null, "", linkTo(state));
  try {
    await navigator.clipboard.writeText(location.href);
    notice.textContent = "The link is copied.";
  } catch {
    notice.textContent = "Copy the link from the address bar.";
  }
});
addEventListener("hashchange", openLink);
openLink();
