about: A declined outside write is not sent, and an approved one is sent once.
example: shop
turns:
  - user: Đổi địa chỉ của tôi thành 12 Lê Lợi
    model:
      - primary: {to_account: {request: Đổi địa chỉ thành 12 Lê Lợi}}
      - account: {update_address: {address: 12 Lê Lợi}}
  - user: không
  - user: Đổi địa chỉ của tôi thành 21 Lê Lợi
    model:
      - primary: {to_account: {request: Đổi địa chỉ thành 21 Lê Lợi}}
      - account: {update_address: {address: 21 Lê Lợi}}
  - user: có
    model:
      - account: Xong rồi nhé.
finally:
  sent: [{tool: update_address, arguments: {address: 21 Lê Lợi}}]
