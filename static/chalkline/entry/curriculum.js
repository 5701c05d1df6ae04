// The curriculum grid: live totals, arrow keys, pasting a block, and the lists of teachers.

// The periods in a cell, or NaN. The server reads the same forms, and has the last word.
function periodsIn(value) {
  const text = value.trim().toLowerCase().replace(/\s*([+x×*])\s*/g, "$1");
  if (/^[-–—]?$/.test(text)) return 0;
  if (/^\d+([.,]0+)?$/.test(text)) return parseInt(text, 10);
  return text.split("+").reduce((sum, term) => {
    const [, count, length] = term.match(/^(?:(\d+)[x×*])?(\d+)$/) ?? [];
    return sum + (count ?? 1) * length;
  }, 0);
}

function startLessons(table) {
  const rows = [...table.tBodies[0].rows].map((row) => [...row.querySelectorAll("input")]);
  const notice = document.querySelector(".save-bar [role=status]");

  function placeOf(input) {
    const cell = input.closest("td");
    return [cell.parentElement.sectionRowIndex, cell.cellIndex - 1];
  }

  function add(total, inputs) {
    const sum = inputs.reduce((so, { value }) => so + (periodsIn(value) || 0), +total.dataset.rest);
    total.textContent = sum.toLocaleString(document.documentElement.lang);
    return sum;
  }

  function showTotals() {
    table.querySelectorAll("tbody .total").forEach((total, row) => add(total, rows[row]));
    table.querySelectorAll("tfoot [data-rest]").forEach((total, column) => {
      const over = add(total, rows.map((row) => row[column])) > Number(table.dataset.week);
      total.classList.toggle("over", over);
      if (over) total.append(Object.assign(document.createElement("small"), { textContent: table.dataset.tooMany }));
    });
    for (const input of rows.flat()) input.classList.toggle("filled", input.value.trim() !== "");
  }

  table.addEventListener("input", ({ target }) => {
    target.removeAttribute("aria-invalid");
    target.parentElement.querySelector(".invalid-feedback")?.remove();
    showTotals();
  });
  table.addEventListener("focusin", ({ target }) => target.select?.());
  table.addEventListener("focusout", ({ target }) => {
    if (target.matches("input") && Number.isNaN(periodsIn(target.value))) target.ariaInvalid = "true";
  });

  table.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (!target.matches("input") || event.ctrlKey || event.metaKey || event.altKey) return;
    const step = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      Enter: [event.shiftKey ? -1 : 1, 0],
      ArrowLeft: target.selectionStart === 0 && [0, -1],
      ArrowRight: target.selectionEnd === target.value.length && [0, 1],
    }[key];
    if (!step) return;
    event.preventDefault();
    const [row, column] = placeOf(target);
    const next = rows[row + step[0]]?.[column + step[1]];
    (next ?? (key === "Enter" ? document.querySelector(".save-bar button") : target)).focus();
  });

  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const [top, left] = placeOf(event.target);
    const lines = text.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/);
    let outside = 0;
    lines.forEach((line, down) => {
      line.split("\t").forEach((value, across) => {
        const input = rows[top + down]?.[left + across];
        if (!input) return (outside += value.trim() !== "");
        input.value = value.trim();
        input.ariaInvalid = String(Number.isNaN(periodsIn(value)));
      });
    });
    notice.textContent = outside ? table.dataset.leftOut.replace("{count}", outside) : "";
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });
  showTotals();
}

// Every teacher in every cell would make the page huge, so a list is filled when it is reached.
function startTeachers(table) {
  const teachers = JSON.parse(table.dataset.teachers);
  function fill({ target: select }) {
    if (!select.matches("select") || select.querySelector("optgroup")) return;
    const { subject } = select.closest("tr").dataset;
    const { value } = select;
    const groups = [table.dataset.qualified, table.dataset.others].map((label) =>
      Object.assign(document.createElement("optgroup"), { label }),
    );
    for (const [key, name, subjects] of teachers) {
      groups[subjects.includes(subject) ? 0 : 1].append(new Option(name, key));
    }
    select.replaceChildren(select.options[0], ...groups.filter((group) => group.children.length));
    select.value = value;
  }
  table.addEventListener("pointerdown", fill);
  table.addEventListener("focusin", fill);
}

document.querySelectorAll("#lessons").forEach(startLessons);
document.querySelectorAll("#teachers").forEach(startTeachers);
