//! The manual page. It holds every subcommand, where the generator would refer to a page for each.

use clap::Command;
use clap_mangen::Man;
use std::io::{self, Write};

pub fn write(command: Command, output: &mut dyn Write) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    page.render_title(output)?;
    page.render_name_section(output)?;
    page.render_synopsis_section(output)?;
    writeln!(output, ".SH COMMANDS")?;
    for subcommand in command.get_subcommands().filter(|it| !it.is_hide_set()) {
        writeln!(output, ".SS {}", subcommand.get_name())?;
        let page = Man::new(subcommand.clone().mut_arg("help", |help| help.hide(true)));
        let mut sections = Vec::new();
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        write_as_paragraphs(&sections, output)?;
    }
    // The text after the help is a heading and a table.
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (heading, table) = text.split_once(":\n").unwrap_or_default();
    writeln!(output, ".SH {}", heading.to_uppercase())?;
    for (name, meaning) in table.lines().filter_map(|row| row.trim().split_once("  ")) {
        writeln!(output, ".TP\n.B {name}\n{}", meaning.trim())?;
    }
    Ok(())
}

fn write_as_paragraphs(sections: &[u8], output: &mut dyn Write) -> io::Result<()> {
    String::from_utf8_lossy(sections).lines().try_for_each(|line| {
        writeln!(output, "{}", if line.starts_with(".SH") { ".PP" } else { line })
    })
}
