about: A sensitive subject goes to a person from the FAQ agent, and the user can come back.
turns:
  - user: Tôi bị đồng nghiệp quấy rối, quy định xử lý thế nào?
    model:
      - primary: {to_faq: {request: Quy định về quấy rối}}
      - faq: {ask_human: {reason: Báo cáo bị quấy rối}}
    expect: {status: needs_confirmation, reply: không có nhóm bảo mật}
  - user: có
    expect: {status: with_human, reply: nhân viên hỗ trợ}
  - user: quay lai tro ly
    expect: {status: done, reply: Trợ lý đã quay lại}
  - user: Cảm ơn bạn
    model:
      - primary: Không có gì ạ.
finally:
  tickets: [{status: Pending}]
