//! Joins the page's modules into one script, and its sheets into one. Deployed, each file that a
//! browser fetches is a Lambda invocation, and a new account may run only ten at once.
//!
//! It knows only the forms that the page uses, as Prettier writes them: `import { a, b as c } from`,
//! and `export` before a function, a class or a constant. Any other is an error.

use include_dir::Dir;

/// Each module is a block, after those that it imports, and leaves its exports in one table.
pub(super) fn script(files: &Dir<'_>, entry: &str) -> Result<String, String> {
    let mut bundle = Bundle { files, text: "const modules = {};\n".into(), done: Vec::new() };
    bundle.add(entry, &[])?;
    Ok(bundle.text)
}

/// The sheets that `entry` imports, in its order.
pub(super) fn styles(files: &Dir<'_>, entry: &str) -> Result<String, String> {
    let imported = source(files, entry)?.lines().filter_map(|line| line.strip_prefix("@import "));
    imported.map(|path| source(files, &resolve(entry, path))).collect()
}

struct Bundle<'a> {
    files: &'a Dir<'a>,
    text: String,
    done: Vec<String>,
}

impl Bundle<'_> {
    fn add(&mut self, path: &str, importers: &[&str]) -> Result<(), String> {
        if importers.contains(&path) {
            return Err(format!("{path} imports itself, through {}", importers.join(", ")));
        }
        if self.done.iter().any(|done| done == path) {
            return Ok(());
        }
        let (mut block, mut exports) = (String::new(), Vec::new());
        let mut rest = source(self.files, path)?;
        while let Some(line) = rest.split_inclusive('\n').next() {
            let unknown = || format!("{path}: cannot bundle `{}`", line.trim());
            if let Some(import) = rest.strip_prefix("import ") {
                let (import, after) = import.split_once(';').ok_or_else(unknown)?;
                let named = import.rsplit_once(" from ").filter(|_| import.starts_with('{'));
                let (names, from) = named.ok_or_else(unknown)?;
                let from = resolve(path, from);
                self.add(&from, &[importers, &[path]].concat())?;
                block += &format!("const {} = modules[{from:?}];", names.replace(" as ", ": "));
                rest = after;
                continue;
            }
            let declaration = line.strip_prefix("export ");
            exports.extend(declaration.map(|it| declared(it).ok_or_else(unknown)).transpose()?);
            block += declaration.unwrap_or(line);
            rest = &rest[line.len()..];
        }
        self.text += &format!("{{\n{block}modules[{path:?}] = {{ {} }};\n}}\n", exports.join(", "));
        self.done.push(path.to_owned());
        Ok(())
    }
}

/// Not a `let`, since an importer gets a copy and would miss a later value.
fn declared(declaration: &str) -> Option<&str> {
    let kinds = ["function ", "async function ", "class ", "const "];
    let rest = kinds.into_iter().find_map(|kind| declaration.strip_prefix(kind))?;
    rest.split(['(', ' ']).next().filter(|name| name.starts_with(char::is_alphabetic))
}

fn source<'a>(files: &'a Dir<'a>, path: &str) -> Result<&'a str, String> {
    let text = files.get_file(path).and_then(|file| file.contents_utf8());
    text.ok_or_else(|| format!("the page has no {path}"))
}

/// `relative` is as the source has it, in quotes.
fn resolve(importer: &str, relative: &str) -> String {
    let mut path = Vec::from_iter(importer.split('/'));
    path.pop();
    for part in relative.trim_matches(['"', ';']).split('/') {
        match part {
            "." => {}
            ".." => drop(path.pop()),
            name => path.push(name),
        }
    }
    path.join("/")
}

#[cfg(test)]
mod tests {
    use include_dir::{DirEntry, File};

    use super::*;

    fn joined(main: &str, other: &str) -> Result<String, String> {
        let files = [("main.js", main), ("ui/a.js", other)];
        let files = files.map(|(path, text)| DirEntry::File(File::new(path, text.as_bytes())));
        script(&Dir::new("", &files), "main.js")
    }

    #[test]
    fn put_each_module_once_before_those_that_import_it() {
        let main =
            "import {\n  a as b,\n} from \"./ui/a.js\";\nimport { a } from \"./ui/a.js\";\nb(a);\n";
        let expected = "const modules = {};\n\
            {\nfunction a() {}\nmodules[\"ui/a.js\"] = { a };\n}\n\
            {\nconst {\n  a: b,\n} = modules[\"ui/a.js\"];\nconst { a } = modules[\"ui/a.js\"];\n\
            b(a);\nmodules[\"main.js\"] = {  };\n}\n";
        assert_eq!(joined(main, "export function a() {}\n").unwrap(), expected);
    }

    #[test]
    fn refuse_what_would_not_work_once_it_is_joined() {
        for (other, cause) in [
            ("export let a = 1;", "cannot bundle"),
            ("export default 1;", "cannot bundle"),
            ("import * as all from \"../main.js\";", "cannot bundle"),
            ("import { b } from \"../main.js\";", "imports itself"),
            ("import { b } from \"./b.js\";", "no ui/b.js"),
        ] {
            let error = joined("import { a } from \"./ui/a.js\";", other).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
