about: A panel goes on without a member that fails, and the turn fails only when all of them do.
scripted_only: true
config:
  agents:
    advice: {description: Careful advice., panel: [lawyer, accountant]}
    lawyer: {description: Knows labour law., routable: false}
    accountant: {description: Knows tax., routable: false}
turns:
  - user: Tiền làm thêm giờ có bị tính thuế không?
    model:
      - primary: {to_advice: {request: Thuế của tiền làm thêm giờ}}
      - {lawyer: null, fail: throttled}
      - accountant: Phần trả cao hơn được miễn thuế.
      - {advice: Phần chênh lệch được miễn thuế., sees: Phần trả cao hơn}
    expect: {status: done, speakers: [advice]}
  - user: Tiền thưởng có bị tính thuế không?
    model:
      - primary: {to_advice: {request: Thuế của tiền thưởng}}
      - {lawyer: null, fail: throttled}
      - {accountant: null, fail: misconfigured}
    expect: {status: failed, stack: [primary]}
