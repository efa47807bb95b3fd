// The to-do list. A task stays until it is ticked off, or until something newer overtakes it.

(() => {
  "use strict";

  const CALLS_SHOWN = 8;

  /**
   * @param {Task[]} tasks
   * @param {boolean} isDone
   */
  function tick(tasks, isDone) {
    return command("tick", { tasks: tasks.map(({ id }) => id), is_done: isDone });
  }

  /**
   * @param {Task[]} tasks
   * @param {...Child} what
   */
  function taskRow(tasks, ...what) {
    const { isDone, subject } = tasks[0];
    const action = button(isDone ? "Not done" : "Done", () => tick(tasks, !isDone));
    action.ariaLabel = `${action.textContent}: ${subject}`;
    return line(what, action);
  }

  /** @param {Task[]} orders All those of one vehicle, the oldest first. */
  function orderRow(orders) {
    const lines = orders.map(({ time, text }) => element("div", "", element("b", "", `${time} `), typed(text)));
    return taskRow(orders, element("b", "", "Radio to ", typed(orders[0].subject)), ...lines);
  }

  /** @param {Task} task */
  function callRow(task) {
    const call = inForce.calls.find(({ id }) => id === task.subject);
    const who = [task.subject, call?.name, call?.phone].filter(Boolean).join(" · ");
    const was = task.text && element("span", "quiet", typed(`They were told: ${task.text}`));
    return taskRow([task], element("b", "", "Ring ", typed(who)), element("div", "", typed(call?.message || "The plan has them picked up by now. Ask whether they were.")), was);
  }

  /** @param {Task[]} sheets */
  function sheetRow(sheets) {
    const ids = sheets.map(({ subject }) => subject);
    return taskRow(sheets, printLink(typed(ids.length > 4 ? `Print these ${ids.length} sheets` : `Print for ${ids.join(", ")}`), ids));
  }

  /** @param {Task[]} tasks */
  function rows(tasks) {
    /** @param {Task["kind"]} wanted */
    const ofKind = (wanted) => tasks.filter(({ kind }) => kind === wanted);
    const [orders, sheets] = [ofKind("order"), ofKind("sheet")];
    // Those who must do something else now come first.
    const vehicles = new Set([...orders.filter(({ isUrgent }) => isUrgent), ...orders].map(({ subject }) => subject));
    return [
      list([...vehicles], (id) => orderRow(orders.filter(({ subject }) => subject === id)), "told"),
      sheets.length > 0 && element("ul", "told", sheetRow(sheets)),
      list(ofKind("call"), callRow, "told", CALLS_SHOWN),
    ];
  }

  function show() {
    const [open, done] = [false, true].map((isDone) => state.todo.filter((task) => task.isDone === isDone));
    byId("todo").classList.toggle("has-tasks", open.length > 0);
    redraw("todo", [state.plan, state.todo], () => [
      element("h3", "", open.length ? "To do" : "Nothing to pass on"),
      ...rows(open),
      done.length > 0 && fold("Ticked off", byId("todo").querySelector("details")?.open ?? false, ...rows(done)),
    ]);
  }

  (window.abrp ??= {}).todo = { show };
})();
