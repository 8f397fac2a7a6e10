about: Bad arguments come back as an error that the model can act on.
scripted_only: true
turns:
  - user: Tạo phiếu báo chuột của tôi bị hỏng
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Báo hỏng chuột}}
      - ticket: {create_ticket: not an object}
      - ticket: {create_ticket: {description: Chuột không nhận.}}
      - ticket: {create_ticket: {content: Hỏng chuột, description: Chuột không nhận.}}
        sees: "`content`"
      - ticket: Xong rồi nhé.
    expect: {tools: [to_ticket, {error: invalid_arguments}, {error: invalid_arguments}, create_ticket]}
finally:
  tickets: [{content: Hỏng chuột}]
