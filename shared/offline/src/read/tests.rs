//! Times and details as people type them. "Now" is Monday 4 January 2027, 10:00.

use jiff::ZonedDateTime;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn now(zone: &str) -> ZonedDateTime {
    jiff::civil::date(2027, 1, 4).at(10, 0, 0, 0).in_tz(zone).unwrap()
}

/// The start and the length after these messages, as "01-05 15:00 +90".
fn slot(zone: &str, messages: &str) -> String {
    let (now, mut slot) = (now(zone), Slot::default());
    for message in messages.split(" | ") {
        let text = Text::new(message);
        let mut reader = Reader::new(&text);
        reader.contact();
        reader.counted_people();
        slot.apply(&reader.when(&now, Bare::Nothing), &now);
    }
    let start = slot
        .start(&now)
        .map_or_else(|gap| format!("{gap:?}"), |at| at.strftime("%m-%d %H:%M").to_string());
    slot.minutes.map_or(start.clone(), |minutes| format!("{start} +{minutes}"))
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let read =
        cases.iter().map(|(typed, expected)| (typed, expected, slot("Asia/Ho_Chi_Minh", typed)));
    let wrong: Vec<_> = read.filter(|(_, expected, actual)| *expected != actual).collect();
    assert!(wrong.is_empty(), "typed, expected, read: {wrong:#?}");
}

#[test]
fn read_english_times() {
    check(&[
        ("tomorrow 3pm", "01-05 15:00"),
        ("TMRW @ 9", "01-05 09:00"),
        ("3:30 p.m. tomorow", "01-05 15:30"),
        ("at 2", "01-04 14:00"),
        ("noon", "01-04 12:00"),
        ("12am tomorrow", "01-05 00:00"),
        ("tomorrow at 02:30", "01-05 02:30"),
        ("tonight at 8", "01-04 20:00"),
        ("at 3 this afternoon", "01-04 15:00"),
        ("quarter to four on Friday", "01-08 15:45"),
        ("Thu 5pm", "01-07 17:00"),
        ("monday 9am", "01-11 09:00"),
        ("next Tue 930am", "01-12 09:30"),
        ("Wednesday next week at 1400", "01-13 14:00"),
        ("the day after tomorrow at ten", "01-06 10:00"),
        ("Jan 15th, 2027 at 9.15", "01-15 09:15"),
        ("15 January 11am", "01-15 11:00"),
        ("on the 2nd at 4pm", "02-02 16:00"),
        ("2027-03-01T08:00", "03-01 08:00"),
        ("24/2 14:00", "02-24 14:00"),
        ("2/24 14:00", "02-24 14:00"),
        ("in 2 hours", "01-04 12:00"),
        ("45 minutes from now", "01-04 10:45"),
        ("in 3 days at 9", "01-07 09:00"),
        ("at 4pm, not 3pm", "01-04 16:00"),
        ("good morning, 4-6 people at 3", "01-04 15:00"),
        ("call 090 123 4567 3pm", "01-04 15:00"),
    ]);
}

#[test]
fn convert_a_time_that_names_its_zone() {
    check(&[
        ("tomorrow 08:00 UTC", "01-05 15:00"),
        ("9am tomorrow GMT+9", "01-05 07:00"),
        ("tomorrow at 10 utc+05:30 for 2 hours", "01-05 11:30 +120"),
        ("Friday 2-3pm (UTC-5)", "01-09 02:00 +60"),
        ("2027-03-01T08:00:00Z", "03-01 15:00"),
        ("2027-03-01T08:00+09:00", "03-01 06:00"),
        ("Jan 15 9am EST", "01-15 21:00"),
        ("July 15 9am EST", "07-15 20:00"),
        ("tomorrow 9am New York time", "01-05 21:00"),
        ("tomorrow 9am Europe/Berlin", "01-05 15:00"),
        ("mai 15h theo giờ Nhật Bản", "01-05 13:00"),
        ("mai 15h gio Viet Nam", "01-05 15:00"),
        ("at 8am UTC", "01-04 15:00"),
        ("8am UTC | Friday", "01-08 15:00"),
        ("tomorrow 8am UTC | make it 4pm", "01-05 16:00"),
        ("tomorrow 3pm in Tokyo", "01-05 15:00"),
        ("tomorrow 3pm for some quiet time", "01-05 15:00"),
    ]);
}

#[test]
fn read_vietnamese_times_with_or_without_diacritics() {
    let cases = [
        ("3h chiều mai", "01-05 15:00"),
        ("sáng mai 9h30", "01-05 09:30"),
        ("8h tối nay", "01-04 20:00"),
        ("cho tôi mai 9h", "01-05 09:00"),
        ("thứ 5 tuần sau lúc 2 giờ", "01-14 14:00"),
        ("chiều thứ sáu 2 giờ rưỡi", "01-08 14:30"),
        ("9h sáng t4", "01-06 09:00"),
        ("10 giờ kém 15 ngày kia", "01-06 09:45"),
        ("ngày 15 tháng 2 lúc 14g", "02-15 14:00"),
        ("1h trưa chủ nhật", "01-10 13:00"),
        ("3h 10 người", "01-04 15:00"),
        ("2 tiếng nữa", "01-04 12:00"),
        ("từ 14h đến 15h30 ngày 20/1", "01-20 14:00 +90"),
        ("mai 9h trong 2 giờ", "01-05 09:00 +120"),
        ("lúc 11h, 1 tiếng rưỡi", "01-04 11:00 +90"),
        ("9h mai, có máy chiếu", "01-05 09:00"),
    ];
    check(&cases);
    let bare = cases.map(|(typed, expected)| (frontdesk_core::language::fold(typed), expected));
    check(&bare.each_ref().map(|(typed, expected)| (typed.as_str(), *expected)));
    check(&[("3h chie\u{302}\u{300}u mai", "01-05 15:00")]);
}

#[test]
fn read_ranges_and_lengths() {
    check(&[
        ("next Tue 2-3:30pm", "01-12 14:00 +90"),
        ("11-1pm", "01-04 11:00 +120"),
        ("10–12 on 8 Jan", "01-08 10:00 +120"),
        ("between 2 and 4", "01-04 14:00 +120"),
        ("from 11pm to 1am", "01-04 23:00 +120"),
        ("3pm for half an hour", "01-04 15:00 +30"),
        ("3pm, 1.5 hours", "01-04 15:00 +90"),
        ("3pm for an hour and a half", "01-04 15:00 +90"),
        ("3pm for 1h30", "01-04 15:00 +90"),
        ("a 45-minute slot at noon", "01-04 12:00 +45"),
    ]);
}

#[test]
fn keep_what_a_correction_leaves_alone() {
    check(&[
        ("tomorrow 2-4pm | make it 3", "01-05 15:00 +120"),
        ("tomorrow 3pm | friday", "01-08 15:00"),
        ("next Tuesday 3pm | no, Wednesday", "01-13 15:00"),
        ("tomorrow evening | at 8", "01-05 20:00"),
        ("tomorrow 3pm | until 5", "01-05 15:00 +120"),
        ("tomorrow 3pm | 30 minutes earlier", "01-05 14:30"),
        ("tomorrow 3pm | in the morning", "Time"),
    ]);
}

#[test]
fn say_what_is_missing_or_impossible() {
    check(&[
        ("a room for 4", "Everything"),
        ("friday", "Time"),
        ("at 9am", "Day"),
        ("next week", "Day"),
        ("31/2 at 3pm", "Impossible"),
        ("tomorrow 25:00", "Impossible"),
    ]);
}

#[test]
fn put_the_month_first_in_america() {
    assert_eq!(slot("America/Chicago", "on 2/3 at 9am please"), "02-03 09:00");
    assert_eq!(slot("Europe/London", "on 2/3 at 9am please"), "03-02 09:00");
}

#[test]
fn read_contact_details() {
    let read = |typed: &str| {
        let Contact { name, phone, email, timezone, own } =
            Reader::new(&Text::new(typed)).contact();
        ([name, phone, email, timezone].into_iter().flatten().collect::<Vec<_>>().join("|"), own)
    };
    for (typed, details, own) in [
        ("My name is Jane Doe, phone +1 (555) 123-4567.", "Jane Doe|+1 (555) 123-4567", true),
        ("tên Nguyễn Văn An, sđt 0912.345.678", "Nguyễn Văn An|0912.345.678", false),
        ("my email is <an@example.com>.", "an@example.com", true),
        ("send updates to bo@example.com", "bo@example.com", false),
        ("call me at ext 4521", "4521", false),
        ("my time zone is New York", "America/New_York", true),
        ("mail from bo@example.com bounces", "", false),
        ("I'm OK, this is Outlook, on 05.01.2027 10:00", "", false),
    ] {
        assert_eq!(read(typed), (details.to_owned(), own), "{typed}");
    }
}

#[test]
fn tell_an_id_from_other_letters_and_digits() {
    for typed in ["TICKET-7K2M9QX4", "is 7k2m9qx4 done?", "booking #7K2M9QX4.", "phiếu 7K2M9QX4"]
    {
        assert_eq!(
            Text::new(typed).first(Kind::Code).map(str::to_uppercase).as_deref(),
            Some("7K2M9QX4")
        );
    }
    for typed in [
        "my iphone15",
        "2persons",
        "ticket: 404 error",
        "booking 2027-01-05",
        "1000-1130",
        "10am-11am",
    ] {
        assert_eq!(Text::new(typed).first(Kind::Code), None, "{typed}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 500, ..Default::default() })]

    #[test]
    fn no_message_makes_a_reader_panic(
        typed in "(([0-9]{1,5}|[-/:.,@+(\"]|h|pm|in|for|to|at|not|next|half past|hours|weeks|ngày|tháng|thứ|kém|tối|mai|nữa|May|the|th|people|room|note|ticket|my name is|earlier|\\PC) ?){0,14}"
    ) {
        let (text, now) = (Text::new(&typed), now("Europe/Berlin"));
        for bare in [Bare::Nothing, Bare::Hour, Bare::Length] {
            let (mut reader, mut slot) = (Reader::new(&text), Slot::default());
            reader.contact();
            reader.labelled(Cue::Note);
            reader.counted_people();
            reader.room(&[]);
            slot.apply(&reader.when(&now, bare), &now);
            slot.start(&now).ok();
            reader.bare_people(true);
            for subject in [reader.problem(), reader.purpose(true)].into_iter().flatten() {
                prop_assert!(!subject.trim().is_empty());
            }
        }
    }

    #[test]
    fn a_written_time_is_read_back(days in 1..300_i32, hour in 0..24_i8, minute in 0..60_i8) {
        let date = now("UTC").date() + jiff::ToSpan::days(days);
        let at = date.at(hour, minute, 0, 0);
        for format in ["%Y-%m-%d %H:%M", "%-d %B at %-I:%M %P", "%b %-d, %Y %I:%M%p", "%Hh%M ngày %-d/%-m"] {
            let typed = at.strftime(format).to_string();
            prop_assert_eq!(slot("UTC", &typed), at.strftime("%m-%d %H:%M").to_string(), "{}", typed);
        }
    }
}
