about: A question without diacritics finds its passage.
documents:
  luong.md: Công ty trả lương vào ngày 25 hằng tháng.
turns:
  - user: ngay may cong ty tra luong?
    expect: {reply: "> Công ty trả lương vào ngày 25"}
