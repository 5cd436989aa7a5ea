// Runs refalpy under Pyodide, away from the page, which can then stop it at any moment.

async function boot(address) {
  const archive = fetch("refalpy.zip").then((response) => response.arrayBuffer());
  const { loadPyodide } = await import(`${address}pyodide.mjs`);
  const pyodide = await loadPyodide({ indexURL: address });
  pyodide.unpackArchive(await archive, "zip");
  return pyodide.runPython(`
import json
from refalpy.notebook.workbench.answering import Answerer
from refalpy.notebook.workbench.starting import USUAL

answerer = Answerer()
for mode, (source, text) in USUAL.items():  # So that the first keystroke imports nothing.
    answerer.answer({"mode": mode, "source": source, "input": text})
lambda question: json.dumps(answerer.answer(json.loads(question)))
`);
}

let answer = null;

self.onmessage = async ({ data }) => {
  try {
    if (answer === null) {
      answer = await boot(data);
      self.postMessage({});
    } else {
      self.postMessage({ answer: JSON.parse(answer(JSON.stringify(data))) });
    }
  } catch (error) {
    const lines = String(error.message).trim().split("\n");
    self.postMessage({ error: lines.at(-1), isFatal: error.type === undefined });
  }
};
