about: A refund that staff reject is never sent, and the customer is told why.
example: shop
turns:
  - user: Hoàn cho tôi 180 của đơn ORD-1001
    model:
      - primary: {to_billing: {request: Hoàn 180 cho đơn ORD-1001}}
      - billing: {issue_refund: {order_id: ORD-1001, amount: 180}}
    expect: {pending: [issue_refund]}
  - user: có
    model:
      - billing: Nhân viên sẽ xem xét.
  - staff: {decide: {approve: false, comment: Hàng chưa được trả lại.}}
    expect: {reply: Hàng chưa được trả lại., receipts: []}
finally:
  approvals: [{status: Rejected}]
