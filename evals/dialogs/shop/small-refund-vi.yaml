about: A refund within the threshold needs only the customer's yes.
example: shop
turns:
  - user: Hủy đơn ORD-1003 rồi hoàn cho tôi 45
    model:
      - primary: [{to_orders: {request: Hủy đơn ORD-1003}}, {to_billing: {request: Hoàn 45 cho đơn ORD-1003}}]
      - orders: {cancel_order: {order_id: ORD-1003}}
  - user: có
    model:
      - orders: Đơn đã được hủy.
      - billing: {issue_refund: {order_id: ORD-1003, amount: 45}}
  - user: có
    model:
      - billing: Tiền sẽ về tài khoản của bạn.
    expect: {receipts: [{tool: issue_refund, status: Done}], stack: [primary]}
finally:
  sent: [{tool: cancel_order}, {tool: issue_refund, arguments: {amount: 45}}]
