about: A blocked reply is neither shown nor sent to a model again.
scripted_only: true
guardrail: {block: [tuyệt mật]}
turns:
  - user: Xin chào bạn
    model:
      - primary: Đây là điều tuyệt mật.
    expect: {reply: không thể hỗ trợ, not_in_reply: tuyệt mật}
  - user: Chào lại nhé
    model:
      - primary: Chào bạn.
        never_sees: tuyệt mật
