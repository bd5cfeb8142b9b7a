title = الورشة القديمة
name-hint = اكتب اسمك
start = ادخل الورشة
language = 日本語
smith = الحداد
guard = حارس
greeting = أهلا يا <b>{"{"}name{"}"}</b>.<pause=0.4> عبر هذا السيف ثلاث ممالك ليصل إليك.<page><event=offer>ثمنه <style=gold>250 دينارا</style>. <link=buy><u>اشتره</u></link> أو <link=leave><u>انصرف</u></link>.
buy = اختيار موفق! <wave><style=gold>لا لعنة فيه تقريبا</style></wave>.
leave = <shake>لا أحد</shake> يغادر ورشتي بلا سيف.
offer = الحداد يعرض عليك سيفا.
chat-hint = قل شيئا
