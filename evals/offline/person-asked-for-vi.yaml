about: A person is asked for without diacritics.
turns:
  - user: cho toi gap nhan vien ho tro
    expect: {reply: "nhân viên hỗ trợ, với phiếu"}
finally: {tickets: [{status: Pending}]}
