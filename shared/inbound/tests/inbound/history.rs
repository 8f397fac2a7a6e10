//! What is shown of a reply: all but its quoted history.

use frontdesk_inbound::read;

use crate::mail;

const THREAD: &str = "To: desk@example.com\nSubject: Re: Drucker";
const REPLY: &str = "It works now.\nThank you!";

#[test]
fn drop_the_history_as_each_program_marks_it() {
    for history in [
        "On Mon, Jan 4, 2027 at 9:12 AM Lotus Labs <desk@example.com> wrote:\n\n> Opened\n>> Old",
        "On Mon, Jan 4, 2027 at 9:12 AM Lotus Labs <\ndesk@example.com> wrote:\n> Opened",
        "> On 4 Jan 2027, at 09:12, Lotus Labs wrote:\n>\n> Opened",
        "On Monday, 4 January 2027 at 09:12:00 GMT+7, Lotus Labs wrote:\n\nOpened",
        "Vào Th 2, 4 thg 1, 2027 lúc 09:12 Lotus Labs <desk@example.com> đã\nviết:\n\n> Đã tạo",
        "Am 04.01.2027 um 09:12 schrieb Lotus Labs <desk@example.com>:\n> Opened",
        "-----Original Message-----\nFrom: Lotus Labs\n\nOpened",
        "-----Thư gốc-----\nĐã tạo",
        "________________________________\nFrom: Lotus Labs <desk@example.com>\n\
         Sent: Monday, January 4, 2027 9:12 AM\nTo: An\nSubject: Ticket opened\n\nOpened",
        "Từ: Lotus Labs\nĐã gửi: 04 Tháng Một 2027 9:12 SA\nĐến: An\nChủ đề: [TICKET-1] Đã tạo\n\nĐã tạo",
        "De : Lotus <desk@example.com>\nEnvoyé : 4 janvier 2027\nÀ : An\nObjet : Drucker\n\nOuvert",
        "Von: Lotus\nGesendet: 4. Januar 2027\nAn: An Le\nBetreff: AW: Drucker\n\nAlt",
    ] {
        for gap in ["\n", "\n\n"] {
            assert_eq!(
                read(&mail(THREAD, format!("{REPLY}{gap}{history}"))).fresh_text,
                REPLY,
                "{history}"
            );
        }
    }
}

#[test]
fn drop_the_history_of_an_html_reply() {
    for history in [
        "<div class=gmail_quote><div>On Mon, Jan 4, 2027 Lotus Labs &lt;<a href=\"mailto:d@example.com\">\
         d@example.com</a>&gt; wrote:<br></div><blockquote><h1>Opened</h1><p>Old</p></blockquote></div>",
        "<hr><div id=divRplyFwdMsg><b>From:</b> Lotus Labs<br><b>Sent:</b> 4 January 2027<br>\
         <b>To:</b> An<br><b>Subject:</b> Ticket opened</div><div>Opened</div>",
    ] {
        let html = format!("<div>{}</div><br>{history}", REPLY.replace('\n', "<br>"));
        let letter = read(&mail("Content-Type: text/html", html));
        assert_eq!(letter.fresh_text, REPLY);
        assert!(letter.text.contains("Opened"));
    }
}

#[test]
fn keep_answers_between_and_below_the_quotes() {
    let text = "On 4/1/27 09:12, Lotus Labs wrote:\n> Which model?\nA T14.\n> Since when?\nFriday.";
    assert_eq!(read(&mail("", text)).fresh_text, "A T14.\nFriday.");
}

#[test]
fn keep_what_only_looks_like_history() {
    for text in [
        "On 3 January my manager wrote:\nplease order two.",
        "I need the room.\nFrom: Monday\nDate: 4 January\nTo: Friday",
        "Load is 3 > 2.\n--\nAn Le, Finance",
        "Yours?\n\nFrom: desk@example.com\nDate: 4 Jan 2027\nSubject: Expiry\n\nI clicked it.",
        "Hi,\nSent from my phone\n\nOn 4 Jan 2027, at 09:30, Desk wrote:\n\nWhich tag?\n\nLT-5",
        "I ran this:\n> ipconfig /renew\nNo change.",
        "This came:\n\nFrom: Bank <a@odd.example>\nDate: 4 Jan 2027\nSubject: Act now\n\nBlock my card!",
        "And:\n-----Original Message-----\nFrom: a@odd.example\nSent: 4 Jan\nSubject: Hi\n\nI replied.",
    ] {
        assert_eq!(read(&mail(THREAD, text)).fresh_text, text);
    }
}
