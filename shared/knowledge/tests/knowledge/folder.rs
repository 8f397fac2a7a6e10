//! Reading a folder as people keep one.

use std::fs::{self, File};

use frontdesk_knowledge::{Index, Library, read_folder};
use tempfile::TempDir;

use crate::best;

fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

#[tokio::test]
async fn bad_files_are_named_and_the_rest_is_indexed() {
    let folder = folder(&[
        ("HR/Te\u{302}\u{301}t/BONUS.MD", b"The bonus is paid in January."),
        ("Office/Equipment.PDF", include_bytes!("../files/equipment.pdf")),
        ("blank.txt", b" \n"),
        ("broken.docx", b"PK\x03\x04"),
        ("locked.pdf", include_bytes!("../files/locked.pdf")),
        ("old.doc", b"text"),
        (".git/notes.md", b"Hidden."),
        ("~$lock.docx", b"Word's lock file"),
    ]);
    File::create(folder.path().join("huge.csv")).unwrap().set_len(1 << 30).unwrap();

    let reading = read_folder(folder.path()).unwrap();

    assert_eq!(
        reading.skipped.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "blank.txt: empty: it holds no text",
            "broken.docx: corrupt: it is not the kind of Office file that its name says, or is cut short",
            "huge.csv: too large: the limit for this type is 10 MB; split it",
            "locked.pdf: encrypted; save a copy without the password",
            "old.doc: unsupported file type; save it as Markdown, text, HTML, CSV, PDF, DOCX, XLSX or PPTX",
        ]
    );
    assert_eq!(reading.documents.len(), 2);
    let library = Library::by_keyword(Index::build(&reading.documents));
    assert_eq!(best(&library, "When is the bonus paid?").await.unwrap(), "HR/Tết/BONUS.MD");
    assert_eq!(best(&library, "projector deposit").await.unwrap(), "Office/Equipment.PDF");
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_in_circles() {
    let folder = folder(&[("a.md", b"Text.")]);
    for (name, target) in [("b.md", "a.md"), ("gone.md", "nowhere"), ("loop", ".")] {
        std::os::unix::fs::symlink(target, folder.path().join(name)).unwrap();
    }
    let reading = read_folder(folder.path()).unwrap();
    assert_eq!(reading.documents.len(), 2);
    assert_eq!(reading.skipped.iter().map(|s| &s.source).collect::<Vec<_>>(), ["gone.md", "loop"]);
}

#[test]
fn a_missing_folder_or_a_file_is_an_error_that_names_it() {
    let folder = folder(&[("a.md", b"Text.")]);
    for name in ["a.md", "missing"] {
        let error = read_folder(&folder.path().join(name)).unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}
