//! Keys go in through a pseudo-terminal, and a terminal emulator says what is then on the screen.

use std::io::{Read, Write};
use std::path::Path;
use std::process::Child;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use pty_process::Size;
use pty_process::blocking::{Command, Pty};
use tempfile::TempDir;
use vt100::Color;

const SIZE: (u16, u16) = (60, 100);
const CONTROL_C: &str = "\x03";
const CONTROL_D: &str = "\x04";
const UP: &str = "\x1b[A";
/// Only a REPL that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    process: Child,
    pty: Arc<Pty>,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
}

impl Terminal {
    /// Plain `coho`, with `folder` as its working and state folder.
    fn start(folder: impl AsRef<Path>, options: &[&str]) -> Terminal {
        let mut terminal = Terminal::spawn(folder, |command| command.args(options));
        terminal.type_until("", "leave.\n>>>");
        terminal
    }

    fn spawn(folder: impl AsRef<Path>, adjust: impl FnOnce(Command) -> Command) -> Terminal {
        let (pty, other_end) = pty_process::blocking::open().unwrap();
        pty.resize(Size::new(SIZE.0, SIZE.1)).unwrap();
        let command = Command::new(env!("CARGO_BIN_EXE_coho")).current_dir(&folder);
        let command = command.env("XDG_STATE_HOME", folder.as_ref());
        let process =
            adjust(command.env("TERM", "xterm").env_remove("NO_COLOR")).spawn(other_end).unwrap();
        let (pty, (sender, output)) = (Arc::new(pty), channel());
        let reader = pty.clone();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = (&*reader).read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        let emulator = vt100::Parser::new(SIZE.0, SIZE.1, 0);
        Terminal { process, pty, output, emulator }
    }

    /// Types `keys`, and waits until the text on the screen ends with `end`.
    #[track_caller]
    fn type_until(&mut self, keys: &str, end: &str) {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
        while !self.text().ends_with(end) {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.emulator.process(&bytes),
                Err(_) => panic!("waited for\n{end}\nbut the screen has\n{}", self.text()),
            }
        }
    }

    fn text(&self) -> String {
        let contents = self.emulator.screen().contents();
        contents.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }

    /// In the cursor's row.
    fn colour_at(&self, column: u16) -> Color {
        let screen = self.emulator.screen();
        screen.cell(screen.cursor_position().0, column).unwrap().fgcolor()
    }

    fn leave(mut self, keys: &str) {
        self.type_until(keys, "");
        assert_eq!(self.process.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn start() -> (Terminal, TempDir) {
    let folder = TempDir::new().unwrap();
    (Terminal::start(&folder, &[]), folder)
}

#[test]
fn unfinished_input_gets_another_prompt() {
    let (mut terminal, _folder) = start();
    terminal.type_until("fun f(a) {\r", ">>> fun f(a) {\n...");
    terminal.type_until("return a + \"🐟\";\r}\r", "...   return a + \"🐟\";\n... }\n>>>");
    terminal.type_until("f(\"🦀🦀\x7f\")\r", ">>> f(\"🦀\")\n\"🦀🐟\"\n>>>");
    terminal.leave(CONTROL_D);
}

#[test]
fn a_blank_line_ends_an_input_only_if_it_has_a_mistake() {
    let (mut terminal, _folder) = start();
    terminal.type_until("{a: 1,\r\rb: 2}\r", "\n{\"a\": 1, \"b\": 2}\n>>>");
    terminal.type_until("{ print * 1;\r", "* 1;\n...");
    terminal.type_until("\r", ">>>");
    assert!(terminal.text().contains("<input 2>:1"), "{}", terminal.text());
}

#[test]
fn a_paste_is_one_input() {
    let (mut terminal, _folder) = start();
    terminal
        .type_until("\x1b[200~if (false) print 1;\relse print 2;\x1b[201~\r", "print 2;\n2\n>>>");
    terminal.leave(":quit\r");
}

#[test]
fn control_c_clears_the_input() {
    let (mut terminal, _folder) = start();
    terminal.type_until("fun f() {\rprint", "...   print");
    terminal.type_until(CONTROL_C, "...   print\n>>>");
    terminal.type_until(CONTROL_C, "...   print\n>>>\n>>>");
    terminal.type_until("1 + 1\r", "\n2\n>>>");
}

#[test]
fn control_c_stops_running_code_and_keeps_its_definitions() {
    let (mut terminal, _folder) = start();
    for endless in ["while (true) try { clock(); } catch (e) {}", "input();"] {
        terminal.type_until(&format!("var kept = 7; print 6 * 7; {endless}\r"), "\n42");
        terminal.type_until(CONTROL_C, ">>>");
        assert!(terminal.text().rsplit("\n42\n").next().unwrap().starts_with("^C\nerror"));
        terminal.type_until("kept\r", "\n7\n>>>");
    }
}

#[test]
fn a_program_can_hold_a_dialogue_and_leave_a_line_open() {
    let (mut terminal, _folder) = start();
    terminal.type_until("write(\"Name? \"); write(input() + \"!\");\r", "\nName?");
    terminal.type_until("🐟\r", "\nName? 🐟\n🐟!\n>>>");
}

#[test]
fn tab_completes_names_members_commands_and_files() {
    let (mut terminal, folder) = start();
    std::fs::write(
        folder.path().join("shapes.lox"),
        "class Box { init() { this.sizes = []; } volume() {} }",
    )
    .unwrap();
    terminal.type_until(":lo\t sh\t\r", ">>> :load shapes.lox\n>>>");
    terminal.type_until("var parcel = Bo\t()\r", ">>> var parcel = Box()\n>>>");
    for (keys, line) in [
        ("\"🐟\" + parc\t.vo\t", "\"🐟\" + parcel.volume"),
        ("parcel.si\t.pu\t", "parcel.sizes.push"),
        ("math.sq\t", "math.sqrt"),
        ("\"\".tr\t", "\"\".trim"),
        (":time whi\t", ":time while"),
        ("fun f(width) { wid\t", "fun f(width) { width"),
        ("\"parc\t!", "\"parc!"),
    ] {
        terminal.type_until(keys, &format!(">>> {line}"));
        terminal.type_until(CONTROL_C, &format!("{line}\n>>>"));
    }
    terminal.type_until("parcel.\t\t", ">>> parcel.\ninit    sizes   volume\n>>> parcel.");
}

#[test]
fn colours_come_from_the_lexer() {
    let (mut terminal, folder) = start();
    terminal.type_until("print a + \"if", "print a + \"if");
    let [keyword, name, string] = [4, 10, 15].map(|column| terminal.colour_at(column));
    assert!(name == Color::Default && keyword != name && string != name && string != keyword);
    terminal.type_until("\rif\" or 1", "... if\" or 1");
    assert_eq!([terminal.colour_at(4), terminal.colour_at(8)], [string, keyword]);

    let mut plain = Terminal::start(&folder, &["--color=never"]);
    plain.type_until("print 1", "print 1");
    assert_eq!(plain.colour_at(4), Color::Default);
}

#[test]
fn redirected_output_gets_no_prompts() {
    for (kind, screens) in [("xterm", ["leave.\n>>>", "+ 2\n>>>"]), ("dumb", ["", "+ 2"])] {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("out.txt");
        let file = std::fs::File::create(&path).unwrap();
        let mut terminal = Terminal::spawn(&folder, |it| it.env("TERM", kind).stdout(file));
        terminal.type_until("", screens[0]);
        terminal.type_until("print 1; 1 + 2\r", screens[1]);
        terminal.leave(CONTROL_D);
        assert_eq!(std::fs::read_to_string(path).unwrap(), "1\n3\n", "{kind}");
    }
}

#[test]
fn history_keeps_whole_inputs_for_the_next_session() {
    let (mut terminal, folder) = start();
    terminal.type_until("\"🐟\" +\r\"!\"\r", "\n\"🐟!\"\n>>>");
    drop(terminal);
    assert!(folder.path().join("coho/history").exists());
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.type_until(&format!("{UP}\r"), ">>> \"🐟\" +\n\"!\"\n\"🐟!\"\n>>>");
}

#[test]
fn history_that_cannot_be_kept_is_one_warning() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("coho"), "in the way").unwrap();
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.type_until("1\r", "\n1\n>>>");
    terminal.type_until("2\r", ">>> 2\n2\n>>>");
    assert_eq!(terminal.text().matches("Cannot keep the history").count(), 1);
}

#[test]
fn a_subcommand_with_no_program_does_not_wait_on_the_terminal() {
    for subcommand in ["check", "tokens", "ast", "bytecode"] {
        let (_pty, other_end) = pty_process::blocking::open().unwrap();
        let command = Command::new(env!("CARGO_BIN_EXE_coho")).arg(subcommand);
        let mut process = command.spawn(other_end).unwrap();
        assert_eq!(process.wait().unwrap().code(), Some(64), "{subcommand}");
    }
}

#[test]
fn new_lines_are_indented_and_closers_move_back_out() {
    for options in [&[][..], &["--color=never"]] {
        let folder = TempDir::new().unwrap();
        let mut terminal = Terminal::start(&folder, options);
        terminal.type_until(
            "fun f(a) {\rif (a) {\rreturn `1\r`;\r} else {\r\t2 + f(1);\r}\r}\r",
            ">>> fun f(a) {\n...   if (a) {\n...     return `1\n... `;\n...   } else {\n...       2 + f(1);\n...   }\n... }\n>>>",
        );
        terminal.leave("exit\r");
    }
}

#[test]
fn likely_bugs_are_shown_to_a_person_before_the_run() {
    let folder = TempDir::new().unwrap();
    std::fs::write(
        folder.path().join("a.lox"),
        "{ var unused; }\nprint \"a\\n\";\nprint \"done\";",
    )
    .unwrap();
    for (options, is_shown) in [
        (&[][..], true),
        (&["--allow=w0007"], false),
        (&["--allow=all"], false),
        (&["--error-format=short"], false),
    ] {
        let mut terminal = Terminal::spawn(&folder, |command| command.args(options).arg("a.lox"));
        terminal.type_until("", "\ndone");
        let screen = terminal.text();
        assert_eq!(
            (screen.contains("W0007"), screen.contains("W0001")),
            (is_shown, false),
            "{screen}"
        );
    }
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.type_until("print 1, 2\r", "\n2\n>>>");
    assert!(terminal.text().contains("W0005"));
}

#[test]
fn tab_completes_keys_and_statics_and_runs_no_getter() {
    let (mut terminal, _folder) = start();
    terminal.type_until("var m = {inner: {depth: 7}, \"in two\": 1}\r", "\n>>>");
    terminal.type_until("m.in\t?.de\t\r", "m.inner?.depth\n7\n>>>");
    terminal
        .type_until("class A { static made = 8; get loud() { print 1; } } var a = A()\r", "\n>>>");
    terminal.type_until("A.ma\t\r", "A.made\n8\n>>>");
    terminal.type_until("a.lo\t.x\ty", "8\n>>> a.loud.xy");
}
