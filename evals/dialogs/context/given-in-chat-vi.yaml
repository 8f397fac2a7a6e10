about: Details given in the chat are kept, can be changed, and fill a later create call.
turns:
  - user: Mình tên Lan, email của mình là lan@example.com, số điện thoại (028) 3822-1234
    require_confirmation: false
    model:
      - primary: {update_context: {name: Lan, email: lan@example.com, phone: (028) 3822-1234}}
      - primary: Chào Lan, mình đã ghi nhận.
    expect: {tools: [update_context], stack: [primary]}
  - user: À nhầm, email của mình là lan.tran@example.com
    model:
      - primary: {update_context: {email: lan.tran@example.com}}
      - primary: Mình đã sửa lại.
  - user: Tạo phiếu báo ghế của mình bị gãy nhé
    model:
      - primary: {to_ticket: {request: Tạo phiếu báo ghế gãy}}
      - ticket: {create_ticket: {content: Ghế gãy, description: Ghế bị gãy chân.}}
      - ticket: Xong rồi nhé.
finally:
  tickets: [{name: Lan, email: lan.tran@example.com, phone: (028) 3822-1234}]
  mail: [{to: lan.tran@example.com}]
