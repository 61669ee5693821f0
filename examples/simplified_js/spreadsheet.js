// A small spreadsheet, written in Simplified JavaScript with every form that the language has.
//
// Formulas are parsed by top-down operator precedence, evaluated on demand, cached until a cell
// that they read changes, and checked for cycles. It is also ordinary JavaScript, given a `pi`.

var LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    DIGITS = '0123456789',
    TOLERANCE = 1e-9,
    LARGEST = 1.5E+300,
    failures;

// Lists and text

var each = function (list, visit) {
    var index = 0;
    while (index < list.length) {
        if (visit(list[index], index) === false) {
            break;
        }
        index += 1;
    }
};

var map = function (list, change) {
    var result = [];
    each(list, function (item, index) {
        result[index] = change(item, index);
    });
    return result;
};

var filter = function (list, keep) {
    var result = [];
    each(list, function (item) {
        if (keep(item)) {
            result.push(item);
        }
    });
    return result;
};

var fold = function (list, start, combine) {
    each(list, function (item) {
        start = combine(start, item);
    });
    return start;
};

var flatten = function flat(value) {
    if (!Array.isArray(value)) {
        return [value];
    }
    return fold(value, [], function (all, item) {
        return all.concat(flat(item));
    });
};

var repeat = function (text, count) {
    var result = "";
    while (count > 0) {
        result += text;
        count -= 1;
    }
    return result;
};

var pad = function (text, width, isLeft) {
    var gap = repeat(" ", width - text.length);
    return isLeft ? gap + text : text + gap;
};

var isIn = function (alphabet, character) {
    return character !== "" && alphabet.indexOf(character) >= 0;
};

// Addresses

var address = function (column, row) {
    return LETTERS.charAt(column) + (row + 1);
};

var place = function (name) {
    return {column: LETTERS.indexOf(name.charAt(0)), row: Number(name.slice(1)) - 1};
};

var rectangle = function (from, to) {
    var first = place(from), last = place(to), names = [], row = first.row, column;
    while (row <= last.row) {
        column = first.column;
        while (column <= last.column) {
            names.push(address(column, row));
            column += 1;
        }
        row += 1;
    }
    return names;
};

// Errors are values, as they are in any spreadsheet

var problem = function (code) {
    return {problem: "#" + code + "!"};
};

var isProblem = function (value) {
    return typeof value === "object" && value !== null && typeof value.problem === 'string';
};

// Tokens

var scan = function (text) {
    var tokens = [], at = 0, start, character;

    var skip = function (alphabet) {
        while (isIn(alphabet, text.charAt(at))) {
            at += 1;
        }
    };

    var emit = function (type, value) {
        tokens[tokens.length] = {"type": type, 'value': value};
    };

    while (true) {
        skip(" \t\r\n\f\v\u00a0");
        if (at >= text.length) {
            break;
        }
        start = at;
        character = text.charAt(at);
        if (isIn(DIGITS, character)) {
            skip(DIGITS + ".");
            emit("number", Number(text.slice(start, at)));
        } else if (isIn(LETTERS, character)) {
            skip(LETTERS);
            if (isIn(DIGITS, text.charAt(at))) {
                skip(DIGITS);
                emit("cell", text.slice(start, at));
            } else {
                emit("word", text.slice(start, at));
            }
        } else if (character === '"') {
            at = (text + "\"").indexOf("\x22", start + 1) + 1;
            emit("text", text.slice(start + 1, at - 1));
        } else {
            at += isIn("<>", character) && isIn("=>", text.charAt(at + 1)) ? 2 : 1;
            emit(text.slice(start, at), null);
        }
    }
    emit("end", null);
    return tokens;
};

// Formulas

var POWERS = {
    "=": 10, "<>": 10, "<": 10, "<=": 10, ">": 10, ">=": 10,
    "&": 20,
    "+": 30, "-": 30,
    "*": 40, "/": 40,
    "^": 60,
    "%": 70
};

var parse = function (text) {
    var tokens = scan(text), at = 0, isSound = true, expression, tree;

    var accept = function (type) {
        var isThere = tokens[at].type === type;
        at += isThere ? 1 : 0;
        return isThere;
    };

    var expect = function (type) {
        isSound = accept(type) && isSound;
    };

    var argumentList = function () {
        var items = [];
        expect("(");
        if (accept(")")) {
            return items;
        }
        items.push(expression(0));
        while (accept(",")) {
            items.push(expression(0));
        }
        expect(")");
        return items;
    };

    var operand = function () {
        var value = tokens[at].value, inner;
        if (accept("number") || accept("text")) {
            return {form: "constant", value: value};
        } else if (accept("cell")) {
            if (!accept(":")) {
                return {form: "cell", name: value};
            }
            inner = tokens[at].value;
            expect("cell");
            return {form: "range", names: isSound ? rectangle(value, inner) : []};
        } else if (accept("word")) {
            return {form: "call", name: value, operands: argumentList()};
        } else if (accept("-")) {
            return {form: "operator", name: "negate", operands: [expression(50)]};
        } else if (accept("(")) {
            inner = expression(0);
            expect(")");
            return inner;
        }
        isSound = false;
        return null;
    };

    expression = function (minimum) {
        var left = operand(), name, power, operands;
        while (isSound) {
            name = tokens[at].type;
            power = POWERS[name] || 0;
            if (power <= minimum) {
                break;
            }
            at += 1;
            operands = name === "%" ? [left] : [left, expression(name === "^" ? power - 1 : power)];
            left = {form: "operator", name: name, operands: operands};
        }
        return left;
    };

    tree = expression(0);
    expect("end");
    return isSound ? tree : {form: "constant", value: problem("SYNTAX")};
};

// Operators and functions

var numeric = function (operation) {
    return function (a, b) {
        var result;
        if (typeof a === "string" || typeof b === "string") {
            return problem("VALUE");
        }
        result = operation(a, b);
        return result > -LARGEST && result < LARGEST ? result : problem("NUM");
    };
};

var OPERATORS = {
    "+": numeric(function (a, b) { return a + b; }),
    "-": numeric(function (a, b) { return a - b; }),
    "*": numeric(function (a, b) { return a * b; }),
    "/": numeric(function (a, b) { return a / b; }),
    "^": numeric(Math.pow),
    "%": numeric(function (a) { return a * 0.01; }),
    negate: numeric(function (a) { return -a; }),
    "&": function (a, b) { return "" + a + b; },
    "=": function (a, b) { return a === b; },
    "<>": function (a, b) { return a !== b; },
    "<": function (a, b) { return a < b; },
    "<=": function (a, b) { return a <= b; },
    ">": function (a, b) { return a > b; },
    ">=": function (a, b) { return a >= b; }
};

var numbers = function (values) {
    return filter(flatten(values), function (value) {
        return typeof value === "number";
    });
};

var FUNCTIONS = {
    SUM: function (values) {
        return fold(numbers(values), 0, OPERATORS["+"]);
    },
    COUNT: function (values) {
        return numbers(values).length;
    },
    AVERAGE: function (values) {
        return OPERATORS["/"](this.SUM(values), this.COUNT(values));
    },
    MAX: function (values) {
        return fold(numbers(values), -LARGEST, Math.max);
    },
    MIN: function (values) {
        return fold(numbers(values), LARGEST, Math.min);
    },
    ROUND: function (values) {
        var scale = Math.pow(10, values[1] || 0);
        return Math.round(values[0] * scale) / scale;
    },
    IF: function (values) {
        return values[values[0] ? 1 : 2];
    },
    PI: function () {
        return pi;
    }
};

// The sheet

var Sheet = {
    // Gives a cell a number, a text or a formula.
    set: function (name, content) {
        var cell = this.cell(name), isFormula = typeof content === "string" && content[0] === "=";
        cell.tree = isFormula ? parse(content.slice(1)) : {form: "constant", value: content};
        this.forget(cell);
        return this;
    },

    cell: function (name) {
        if (!this.cells[name]) {
            this.cells[name] = {tree: null, state: "stale", value: null, readers: []};
        }
        return this.cells[name];
    },

    // Drops the cached value of a cell, and of all that were computed from it.
    forget: function (cell) {
        var sheet = this, readers = cell.readers;
        if (cell.state === "stale") {
            return;
        }
        cell.state = "stale";
        cell.readers = [];
        each(readers, function (reader) {
            sheet.forget(reader);
        });
    },

    get: function (name, reader) {
        var cell = this.cell(name);
        if (reader && cell.readers.indexOf(reader) < 0) {
            cell.readers.push(reader);
        }
        if (cell.state === "busy") {
            return problem("CYCLE");
        }
        if (cell.state === "stale") {
            cell.state = "busy";
            cell.value = cell.tree && this.evaluate(cell.tree, cell);
            cell.state = "fresh";
            this.evaluations += 1;
        }
        return cell.value;
    },

    evaluate: function (tree, reader) {
        var sheet = this, values, problems;
        if (tree.form === "constant") {
            return tree.value;
        } else if (tree.form === "cell") {
            return sheet.get(tree.name, reader);
        } else if (tree.form === "range") {
            return map(tree.names, function (name) {
                return sheet.get(name, reader);
            });
        }
        values = map(tree.operands, function (operand) {
            return sheet.evaluate(operand, reader);
        });
        problems = filter(flatten(values), isProblem);
        if (problems.length > 0) {
            return problems[0];
        } else if (tree.form === "operator") {
            return OPERATORS[tree.name](values[0], values[1]);
        } else {
            return FUNCTIONS[tree.name] ? FUNCTIONS[tree.name](values) : problem("NAME");
        }
    }
};

var newSheet = function (rows) {
    var sheet = Object.create(Sheet);
    sheet.cells = {};
    sheet["evaluations"] = 0;
    each(rows, function (contents, row) {
        each(contents, function (content, column) {
            sheet.set(address(column, row), content);
        });
    });
    return sheet;
};

// Display

var TRUTH = {0: "FALSE", 1: "TRUE"};

var show = function (value) {
    return value === null ? ""
        : isProblem(value) ? value.problem
        : typeof value === "boolean" ? TRUTH[Number(value)]
        : String(value);
};

var draw = function (sheet, columns, rows) {
    var lines = [], row = 0, WIDTH = 9;
    var rule = function (joint) {
        var parts = map(rectangle("A1", address(columns - 1, 0)), function () {
            return repeat("\u2500", WIDTH);
        });
        return parts.join(joint);
    };
    while (row < rows) {
        var names = rectangle(address(0, row), address(columns - 1, row));
        lines.push(map(names, function (name) {
            var value = sheet.get(name);
            return pad(show(value), WIDTH, typeof value === "number");
        }).join("│"));
        if (row === 0) {
            lines.push(rule("\u{253c}"));
        }
        row += 1;
    }
    return lines.join("\n");
};

// Checks

var passes = failures = 0;

var complain = null;

var check = function (label, actual, expected) {
    var isClose = typeof expected === "number" && Math.abs(actual - expected) < TOLERANCE;
    if (isClose || show(actual) === expected) {
        passes += 1;
        return;
    }
    failures += 1;
    (complain || console.log)(label + ": expected " + expected + ", got " + show(actual));
};

var formula = function (text) {
    return newSheet([[text]]).get("A1");
};

each([
    ["=1 + 2 * 3", 7],
    ["=(1 + 2) * 3", 9],
    ["=2 ^ 3 ^ 2", 512],
    ["=-2 ^ 2", -4],
    ["=10 - 4 - 3", 3],
    ["=50% * 8", 4],
    ["=ROUND(PI(), 2)", 3.14],
    ['="it\'s " & 1 + 1', "it's 2"],
    ['="back\\slash"', 'back\\slash'],
    ["=IF(2 >= 1, \"yes\", \"no\")", "yes"],
    ["=1 <> 1", "FALSE"],
    ["=1 / 0", "#NUM!"],
    ['=1 + "one"', "#VALUE!"],
    ["=NOTHING(1)", "#NAME!"],
    ["=1 +", "#SYNTAX!"],
    ["=A1 + 1", "#CYCLE!"]
], function (pair) {
    check(pair[0], formula(pair[0]), pair[1]);
});

var order = newSheet([
    ["Item", "Count", "Price", "Total"],
    ["Nets", 3, 12.5, "=B2 * C2"],
    ["Floats", 40, 0.25, "=B3 * C3"],
    ["Rope", 2, 8, "=B4 * C4"],
    ["Sum", "=SUM(B2:B4)", null, "=SUM(D2:D4)"],
    ["With tax", null, "=20%", "=ROUND(D5 * (1 + C6), 2)"]
]);

check("sum", order.get("D5"), 63.5);
check("tax", order.get("D6"), 76.2);

{
    // This block's own `before` is gone after it.
    var before = order.evaluations;
    order.get("D6");
    check("cached", order.evaluations - before, 0);
    check("changed", order.set("B4", 3).get("D6"), 85.8);
    check("only what changed", order.evaluations - before, 4);
}

// A keyword is free wherever it is not used as one: here `pi` is a parameter and `Array` a list.
(function (pi) {
    var Array = [pi, 2 * pi];
    check("rough circle", Array[1], 6);
}(3));

check("true circle", formula("=2 * PI()"), 2 * pi);

var adder = function (a) {
    return function (b) {
        return a + b;
    };
};

check("curried", adder(1)(2), 3);
check("guarded", (adder && adder(2))(2), 4);
check("statistics", order.set("F1", "=MAX(B2:B4) - MIN(B2:B4) + AVERAGE(2, 4)").get("F1"), 40);

if (failures > 0) {} else {
    console.log(draw(order, 4, 6));
}

(failures === 0 ? console.log : console.error)(passes + " passed, " + failures + " failed");
