//! Searching the sample company without embeddings, and storing its index.

use frontdesk_core::ports::{Knowledge, Scope};
use frontdesk_knowledge::{Document, Index, IndexError, Library, sample};
use proptest::prelude::*;

use crate::best;

fn company() -> Library {
    Library::by_keyword(Index::build(&sample()))
}

#[tokio::test]
async fn finds_the_page_in_either_language_however_it_is_typed() {
    let library = company();
    for (question, source) in [
        ("How many vacation days do I get?", "people/leave.md"),
        ("REIMBURSING an expense", "finance/expenses.md"),
        ("can I wfh", "people/working-hours.md"),
        ("my wifi is slow", "it/wifi.md"),
        ("Where do I park my scooter?", "office/gui-xe.md"),
        ("Máy in bị kẹt giấy", "it/may-in.md"),
        ("Ma\u{301}y in bi\u{323} ke\u{323}t gia\u{302}\u{301}y", "it/may-in.md"),
        ("may in bi ket giay", "it/may-in.md"),
        ("Nghỉ thai sản được mấy tháng?", "people/parental-leave.md"),
        ("toi quen mat khau", "it/accounts.md"),
    ] {
        assert_eq!(best(&library, question).await.as_deref(), Some(source), "{question}");
    }
}

#[tokio::test]
async fn a_question_that_names_a_page_gets_its_opening() {
    let found = company().search("What is the leave policy?", &Scope::default(), 1).await.unwrap();
    assert_eq!(found.passages[0].heading, "Leave > Annual leave");
}

#[tokio::test]
async fn a_page_about_a_subject_beats_a_mention_in_passing() {
    let mut documents = sample();
    documents.extend([
        Document::from_text("1.md", "Freight", "A fee applies if a crate blocks a locker."),
        Document::from_text("2.md", "Lockers", "Staff can rent one by the gym for a small fee."),
    ]);
    let library = Library::by_keyword(Index::build(&documents));
    assert_eq!(best(&library, "What is the locker fee?").await.unwrap(), "2.md");
}

#[tokio::test]
async fn finds_nothing_when_nothing_is_relevant() {
    let library = company();
    for question in [
        "What is the company policy on cryptocurrency?",
        "Do we get stock options?",
        "Can I keep llamas?",
        "What are the rules on zeppelins?",
        "What is it?",
        "?!",
        "",
    ] {
        assert_eq!(best(&library, question).await, None, "{question}");
    }
    assert_eq!(best(&Library::by_keyword(Index::build(&[])), "leave").await, None);
}

#[tokio::test]
async fn keeps_to_a_folder_and_a_limit() {
    let library = company();
    let found = library
        .search("laptop", &Scope { folder: Some("People/"), ..Scope::default() }, 2)
        .await
        .unwrap();
    assert_eq!(found.passages.len(), 2);
    assert!(found.passages.iter().all(|passage| passage.source.starts_with("people/")));
    assert!(!found.keyword_only);
    assert_eq!(
        library
            .search("laptop", &Scope { folder: Some("peop"), ..Scope::default() }, 2)
            .await
            .unwrap()
            .passages,
        []
    );
}

#[tokio::test]
async fn a_stored_index_searches_the_same() {
    let library = company();
    let loaded = Library::by_keyword(Index::from_bytes(&library.index().to_bytes()).unwrap());
    let found = loaded.search("sick leave", &Scope::default(), 5).await.unwrap();
    assert_eq!(found.passages[0].heading, "Leave > Sick leave");
    assert_eq!(found, library.search("sick leave", &Scope::default(), 5).await.unwrap());
}

#[test]
fn a_foreign_newer_or_damaged_index_is_refused() {
    let bytes = company().index().to_bytes();
    let changed_at = |at: usize| {
        let mut bytes = bytes.clone();
        bytes[at] += 1;
        Index::from_bytes(&bytes).unwrap_err()
    };
    assert_eq!(changed_at(0), IndexError::NotAnIndex);
    assert!(matches!(changed_at(8), IndexError::Version { .. }));
    assert_eq!(changed_at(100), IndexError::Damaged);
    assert_eq!(Index::from_bytes(&bytes[..bytes.len() - 1]).unwrap_err(), IndexError::Damaged);
}

#[test]
fn any_question_gives_scores_in_order_between_zero_and_one() {
    let library = company();
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    proptest!(|(question in "((leave|nghi phep|nghỉ|toi|khong|İ|VPN|\\PC{1,3}) ?){0,30}", limit in 0..9usize)| {
        let passages = runtime.block_on(library.search(&question, &Scope::default(), limit)).unwrap().passages;
        prop_assert!(passages.len() <= limit);
        prop_assert!(passages.is_sorted_by(|a, b| a.score >= b.score));
        prop_assert!(passages.iter().all(|passage| (0.0..=1.0).contains(&passage.score)));
    });
}

#[tokio::test]
async fn tells_a_passage_that_answers_from_one_that_shares_a_word() {
    let fit = async |question| {
        company().search(question, &Scope::default(), 1).await.unwrap().passages[0].fit
    };
    assert!(fit("how many sick days do i get").await > 0.7);
    assert!(fit("salary certificate for a mortgage").await < 0.3);
}

#[tokio::test]
async fn names_the_rows_that_a_question_is_not_about() {
    for (question, kept) in [("is christmas a holiday", 2), ("list the public holidays", 8)] {
        let found =
            company().search(question, &Scope::default(), 1).await.unwrap().passages.remove(0);
        let lines = frontdesk_knowledge::with_labelled_rows(&found.text).lines().count();
        assert_eq!(lines - found.other_rows.len(), kept, "{question}: {}", found.text);
    }
}

#[tokio::test]
async fn a_closed_folder_has_no_bearing_on_a_search() {
    let secret = Document::from_text("Quản lý/cuts.txt", "Visa", "Visa and leave end for Zorvath.");
    let both =
        Library::by_keyword(Index::build(&[frontdesk_knowledge::sample(), vec![secret]].concat()));
    let scope = Scope { closed: vec!["./quản lý/"], ..Scope::default() };
    assert_eq!(best(&both, "zorvath").await.unwrap(), "Quản lý/cuts.txt");
    for question in ["zorvath", "leave for a visa", "annual leave days zorvath"] {
        let alone = company().search(question, &scope, 5).await.unwrap().passages;
        let found = both.search(question, &scope, 5).await.unwrap().passages;
        assert_eq!(found.len(), alone.len(), "{question}");
        // Only the mean length of a passage is of all documents.
        assert!(
            found.iter().zip(alone).all(|(a, b)| a.text == b.text && (a.fit - b.fit).abs() < 0.002)
        );
    }
}
