about: A panel of one is a critic, whose correction is what the user sees.
scripted_only: true
config:
  agents:
    checked: {description: Checked answers., panel: [faq]}
turns:
  - user: Tôi được làm việc từ xa mấy ngày mỗi tuần?
    model:
      - primary: {to_checked: {request: Được làm việc từ xa mấy ngày mỗi tuần?}}
      - faq: Hai ngày, ai cũng vậy [[lam-viec-tu-xa.md]].
      - checked: Hai ngày mỗi tuần [[1]].
    expect: {not_in_reply: ai cũng vậy, citations: [lam-viec-tu-xa.md]}
