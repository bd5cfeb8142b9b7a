title = The Old Forge
name-hint = Type your name
start = Enter the forge
language = العربية
smith = The smith
guard = A guard
greeting = Welcome, <b>{"{"}name{"}"}</b>.<pause=0.4> This blade has crossed <i>three kingdoms</i> to find you.<page><event=offer>It can be yours for <style=gold>250 coins</style>. <link=buy><u>Buy it</u></link> or <link=leave><u>leave</u></link>?
buy = A fine choice! It is <wave><style=gold>hardly cursed at all</style></wave>.
leave = <shake>Nobody</shake> leaves my forge empty-handed.
offer = The smith makes you an offer.
chat-hint = Say something
