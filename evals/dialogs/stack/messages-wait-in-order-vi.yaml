about: Messages that arrive during a turn wait, and are answered in order.
turns:
  - user: Xin chào
    hold: true
    model:
      - primary: Chào bạn.
        never_sees: từ xa mấy ngày
    expect: {reply: Chào bạn.}
  - user: Tôi được làm việc từ xa mấy ngày mỗi tuần?
    hold: true
    model:
      - primary: {to_faq: {request: Được làm việc từ xa mấy ngày mỗi tuần?}}
      - faq: Hai ngày mỗi tuần [[lam-viec-tu-xa.md]].
    expect: {agent: faq}
  - user: Cảm ơn bạn
    model:
      - primary: Không có gì ạ.
        sees: Hai ngày mỗi tuần
    expect: {reply: Không có gì}
