about: The reason is found without diacritics.
turns:
  - user: toi muon dat phong hop 2h chieu thu 5 de phong van
    expect: {reply: Phong van}
