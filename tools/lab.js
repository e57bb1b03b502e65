// The half of lab.py that runs inside JupyterLab's page.
window.probe = (() => {
  const panel = () => window.jupyterapp?.shell.currentWidget;
  const kernel = () => panel()?.sessionContext?.session?.kernel;
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const slider = (handle) => handle.closest(".noUi-target").noUiSlider;

  // The text that a reader sees, less code and typeset mathematics.
  function prose(node) {
    const copy = node.cloneNode(true);
    copy.querySelectorAll("mjx-container, math, pre, code, style, script").forEach((n) => n.remove());
    return copy.textContent;
  }

  function cellFaults(cell) {
    const found = [];
    const all = (selector) => [...cell.querySelectorAll(selector)];
    const stderr = '[data-mime-type="application/vnd.jupyter.stderr"]';
    for (const node of all(`${stderr}, .jupyter-widgets-error-widget, .geolab-error`))
      found.push(`error: ${node.textContent.trim().slice(-300)}`);
    for (const node of all('mjx-merror, merror, mjx-assistive-mml [mathcolor="red"]'))
      found.push(`bad LaTeX: ${node.textContent.slice(0, 100)}`);
    for (const node of all(".jp-MarkdownOutput, .jp-OutputArea-output")) {
      const raw = prose(node).match(/.{0,30}(\$\$|\$[^$\n]+\$|\\[a-zA-Z]{2,}|\\[([]).{0,50}/);
      if (raw) found.push(`raw LaTeX: ${raw[0]}`);
    }
    for (const node of all(".jupyter-widgets")) {
      const error = node.textContent.match(/(Traceback|\b[A-Z]\w+Error\b|Error displaying).{0,200}/);
      if (error) found.push(`error in a widget: ${error[0]}`);
    }
    for (const node of all("img"))
      if (node.complete && !node.naturalWidth) found.push(`broken image: ${node.src.slice(0, 80)}`);
    return found;
  }

  return {
    ready: () => kernel()?.connectionStatus === "connected" && kernel().status === "idle",

    async runAll(dark) {
      const { commands, shell } = window.jupyterapp;
      await window.jupyterapp.restored;
      shell.collapseLeft();
      if (dark) await commands.execute("apputils:change-theme", { theme: "JupyterLab Dark" });
      const late = pause(600e3).then(() => Promise.reject(new Error("the lesson did not finish")));
      await Promise.race([commands.execute("notebook:run-all-cells"), late]);
    },

    // Wait until the kernel has answered all that was sent, and the page has stopped changing.
    async settle() {
      for (let before, round = 0; round < 100; round++) {
        await pause(100);
        await kernel().requestExecute({ code: "", silent: true }).done;
        const now = panel().content.node.innerHTML.length;
        if (now === before) return;
        before = now;
      }
    },

    faults(only) {
      return [...document.querySelectorAll(".jp-Notebook .jp-Cell")].flatMap((cell, index) =>
        only && cell !== only ? [] : cellFaults(cell).map((fault) => `cell ${index + 1}: ${fault}`),
      );
    },

    // A digest of what a widget shows: its images, or its text if it has none.
    async picture(output) {
      const images = [...output.querySelectorAll("img")];
      const texts = [...output.querySelectorAll(".widget-html, .widget-htmlmath, .widget-output")];
      const parts = images.length
        ? await Promise.all(images.map(async (image) => (await fetch(image.src)).blob()))
        : texts.map((node) => node.textContent);
      const digest = await crypto.subtle.digest("SHA-1", await new Blob(parts).arrayBuffer());
      return new Uint8Array(digest).join();
    },

    label: (control) =>
      control.closest(".widget-inline-hbox")?.querySelector("label")?.textContent ||
      control.textContent,
    sliderValue: (handle) => slider(handle).get(),

    // ipywidgets listens for the end of a drag, which set() alone does not announce.
    setSlider(handle, value) {
      slider(handle).set(value);
      const steps = slider(handle).steps()[0];
      const keys = steps[1] === null ? ["ArrowLeft", "ArrowRight"] : ["ArrowRight", "ArrowLeft"];
      for (const key of keys) handle.dispatchEvent(new KeyboardEvent("keydown", { key }));
    },

    shutdown: () => panel().sessionContext.shutdown(),
  };
})();
