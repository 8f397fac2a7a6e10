//! Holds the modules of `core` to the table of layers in `docs/architecture.md`.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

type Imports = BTreeMap<String, BTreeSet<String>>;

/// The names that code takes from the crate's root, `depth` modules above it. Tests do not count.
fn imports(code: TokenStream, depth: usize) -> BTreeSet<String> {
    let tokens: Vec<_> = code.into_iter().filter(|token| token.to_string() != ":").collect();
    let is = |at: Option<usize>, word: &str| matches!(at.map(|at| &tokens[at]), Some(TokenTree::Ident(it)) if it == word);
    let mut found = BTreeSet::new();
    for (at, token) in tokens.iter().enumerate() {
        let before = |back: usize, word| is(at.checked_sub(back), word);
        if before(1, "crate") || (1..=depth).all(|back| before(back, "super")) {
            let paths = match token {
                TokenTree::Group(list) => list.stream().into_iter().collect(),
                name => vec![name.clone()],
            };
            let firsts = paths.split(|token| token.to_string() == ",").filter_map(<[_]>::first);
            found.extend(firsts.map(TokenTree::to_string));
        } else if let TokenTree::Group(group) = token
            && !(before(2, "mod") && before(1, "tests"))
        {
            found.extend(imports(group.stream(), depth + usize::from(before(2, "mod"))));
        }
    }
    found
}

fn imports_below(path: &Path, depth: usize) -> BTreeSet<String> {
    match path.file_name().unwrap().to_str().unwrap() {
        "tests.rs" => BTreeSet::new(),
        _ if path.is_dir() => {
            let files = fs::read_dir(path).unwrap().map(|file| file.unwrap().path());
            let depth_of = |file: &Path| depth + usize::from(!file.ends_with("mod.rs"));
            files.flat_map(|file| imports_below(&file, depth_of(&file))).collect()
        }
        _ => imports(fs::read_to_string(path).unwrap().parse().unwrap(), depth),
    }
}

fn faults(mut modules: Imports) -> Vec<String> {
    let table = include_str!("../../../docs/architecture.md").split("| Layer |").nth(1).unwrap();
    let rows: Vec<&str> = table.lines().take_while(|row| !row.is_empty()).collect();
    let layer = |name: &str| {
        rows.iter().position(|row| {
            row.split('|').nth(2).is_some_and(|cell| cell.contains(&format!("`{name}`")))
        })
    };
    let mut faults = Vec::new();
    for (module, used) in &mut modules {
        used.remove(module);
        faults.extend(layer(module).is_none().then(|| format!("{module} is in no layer")));
        let above = used.iter().filter(|name| layer(name) < layer(module));
        faults.extend(above.map(|name| format!("{module} imports {name}, which is above it")));
    }
    // What cannot be taken off from the bottom is in a cycle, or imports one.
    while let Some((free, _)) =
        modules.iter().find(|(_, used)| used.iter().all(|name| !modules.contains_key(name)))
    {
        modules.remove(&free.clone());
    }
    faults.extend((!modules.is_empty()).then(|| format!("a cycle among {:?}", modules.keys())));
    faults
}

#[test]
fn import_only_from_below_and_in_no_cycle() {
    let mut modules = Imports::new();
    for path in fs::read_dir("src").unwrap().map(|file| file.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        modules.entry(name.into()).or_default().extend(imports_below(&path, 1));
    }
    modules.remove("lib");
    assert!(modules["engine"].contains("conversation"), "the sources were read");
    assert_eq!(faults(modules), [""; 0]);
}

#[test]
fn notice_each_way_to_break_the_layers() {
    let module = |name: &str, code: &str| (name.to_owned(), imports(code.parse().unwrap(), 1));
    for code in [
        "use crate::{ids::UserId, desk::Desk};",
        "fn f() { g!(super::desk::Desk) }",
        "mod inner { pub(crate) use super::super::desk::*; }",
        "use crate::Desk;",
    ] {
        let found = faults([module("storage", code)].into()).concat().to_lowercase();
        assert_eq!(found, "storage imports desk, which is above it", "{code}");
    }
    let pair = [module("desk", "use crate::engine;"), module("engine", "use crate::desk;")];
    assert_eq!(faults(pair.into()), [r#"a cycle among ["desk", "engine"]"#]);
}
