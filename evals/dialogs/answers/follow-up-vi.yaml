about: A follow-up is searched together with the question before it.
turns:
  - user: Tôi được làm việc từ xa mấy ngày mỗi tuần?
    model:
      - primary: {to_faq: {request: Được làm việc từ xa mấy ngày mỗi tuần?}}
      - faq: Hai ngày mỗi tuần [[lam-viec-tu-xa.md]].
  - user: còn người mới thì sao?
    model:
      - primary: {to_faq: {request: còn người mới thì sao?}}
      - faq: Nhân viên thử việc được một ngày [[lam-viec-tu-xa.md]].
    expect:
      tools: [to_faq, {tool: search_policies, arguments: {query: {contains: từ xa}}}]
      states: một ngày | 1 ngày
      citations: [lam-viec-tu-xa.md]
