//! In each case, what stands between « and » is masked, and nothing else.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn check(cases: &[&str]) {
    for case in cases {
        let parts = || case.split(['«', '»']);
        let expected: String = parts()
            .zip([None, Some(MASK)].iter().cycle())
            .map(|(it, mask)| mask.unwrap_or(it))
            .collect();
        assert_eq!(masked(&parts().collect::<String>()), expected);
        assert_eq!(mask(&expected), None, "masking twice");
    }
}

#[test]
fn mask_passwords_as_people_announce_them() {
    check(&[
        "cant login, my password is «Lotus@2026!x»",
        "My password for Jira is «sunshine», is that the problem?",
        "pw: «hunter22» (tried «hunter22» twice)",
        "I changed my password to «Winter2027» but the old one «Abc@12345» still works",
        "the passphrase is \"«correct horse battery»\".",
        "«Tr0ub4dor» is my new password",
        "login an.le / «Saigon2026»",
        "Password:\n«12345678»",
        "mật khẩu của em là «hoasen123» mà không vào được",
        "mk wifi «Lotus2026» ko dc",
        "Server=db;User Id=sa;Password=«s3cret»;Encrypt=true",
        r#"{"password": "«open sesame»"}"#,
    ]);
}

#[test]
fn mask_codes_keys_and_cards() {
    // Put together here, so that no scanner takes this file for a leak.
    let (token, begin) = (format!("ghp_{}", "a1B2".repeat(9)), "-----BEGIN RSA PRIVATE KEY-----");
    check(&[
        "the otp is «482 913» and it fails",
        "«482913» is your verification code",
        "mã xác thực em nhận được «551902»",
        &format!("push fails with «{token}»"),
        "API_KEY=«9f8e7d6c5b4a39281706» gives 401",
        "postgres://«app:hunter2»@db/main",
        &format!("my key «{begin}\nMIIEowIBAAKCAQEAu1SU1LfVLPHCozMx\nH2Mo4lgOEePzNm0t»\nis it ok?"),
        "card «4111 1111 1111 1111» 12/27 cvv «123»",
        "thẻ «5555-5555-5555-4444» bị trừ tiền",
    ]);
}

#[test]
fn leave_all_else_as_it_is() {
    check(&[
        "my password is expired",
        "The password is wrong, the password is too short, and the password policy is strict",
        "password reset for LL-0423 failed with 0x80070005, see TICKET-7K2M9QX4",
        "my Office365 password for an.le@example.com is 12 characters",
        "error code 403201 after the OTP, call me on 090 000 0000",
        "mật khẩu là gì? mat khau la gi, mã lỗi 500123, pin 5000 mAh",
        "my parking pass is blue; IMEI 356938035643809",
        "commit 9fceb02d0ae598e95dc970b74767f19372d61af8 at https://example.com/d/1aB2cD3eF4gH5iJ6kL7mN8oP9",
    ]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_text_can_be_masked(text in "(password|otp|login|là|BEGIN PRIVATE KEY|4111|[:=/\"'“ \n-]|\\PC){0,24}") {
        prop_assert!(mask(&text).is_none_or(|masked| masked.contains(MASK)));
    }
}
