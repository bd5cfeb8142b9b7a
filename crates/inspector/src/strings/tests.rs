use super::*;

/// Each string with its line.
fn shown(name: &str, text: &str) -> String {
    let strings = Strings::read(Path::new(name), text);
    assert_eq!(strings.warning, None, "{name}");
    let phrases = strings
        .phrases
        .iter()
        .filter(|phrase| !phrase.text.is_empty());
    phrases
        .map(|phrase| format!("{}:{} ", strings.line_of(phrase), phrase.text))
        .collect()
}

#[test]
fn only_what_a_player_sees_is_read() {
    for (name, text, wanted) in [
        (
            "a.ftl",
            "# 註\nk = A{ \"\\u4E86\" }{ $n }\n  .tip = B\nn = { $n ->\n [one] C\n *[other] D\n}\n",
            "2:A了 3:B 5:C 6:D ",
        ),
        (
            "a.po",
            "msgid \"\"\nmsgstr \"Name: 註\\n\"\n\n# 註\nmsgctxt \"註\"\nmsgid \"k\"\nmsgstr \"\"\n\"A\\\"%s\"\n\n#, fuzzy\nmsgid \"B\"\nmsgstr \"註\"\nmsgid \"C\"\nmsgstr \"\"\n#~ msgid \"註\"\n",
            "7:A\" 11:B 13:C ",
        ),
        (
            "a.xml",
            "<resources><!-- 註 -->\n<string name=\"註\">&#x4E86;<b>\\u00e9</b>\\'%1$s</string>\n<plurals><item>B</item></plurals><string>@string/x</string></resources>",
            "2:了é' 3:B ",
        ),
        (
            "a.strings",
            "/* 註 */\n\"註\" = \"A\\U4E86\"; // 註\nkey = \"B%@\";",
            "2:A了 3:B ",
        ),
        (
            "a.xlf",
            "<xliff><trans-unit><source>註</source><target>A<ph>註</ph></target><note>註</note></trans-unit>\n<segment><source>B</source></segment></xliff>",
            "1:A 2:B ",
        ),
        (
            "a.csv",
            "Strings\r\n\r\nkey;en;Comment;ja\r\n註;\"A;\";註;了\r\n",
            "4:A; 4:了 ",
        ),
        ("a.tsv", "A\tB\nC\tD", "1:A 1:B 2:C 2:D "),
        (
            "a.json",
            "{\"註\": [\"\\ud83d\\ude00\", 1], // 註\n\"b\": {\"message\": \"B{name}\", \"description\": \"註\"}}",
            "1:😀 2:B ",
        ),
        (
            "a.arb",
            "{\"a\": \"A\", \"@a\": {\"description\": \"註\"}}",
            "1:A ",
        ),
        (
            "a.yml",
            "# 註\n註:\n  - \"\\u4E86\"\n  - {註: B}\nc: true\nd: C",
            "3:了 4:B 6:C ",
        ),
        (
            "a.toml",
            "# 註\n[\"註\"]\n\"註\" = [\"\\u4E86\", 3]\nb = {c = 'B'}",
            "3:了 4:B ",
        ),
        (
            "a.properties",
            "# 註\n註\\ x = A\\\n  \\u4E86\nb:B",
            "2:A了 4:B ",
        ),
        ("a.txt", "# A\rB {x}", "1:# A 2:B {x} "),
    ] {
        assert_eq!(shown(name, text), wanted, "{name}");
    }
}

#[test]
fn a_file_that_cannot_be_parsed_is_plain_text_with_a_warning() {
    let (braces, tags) = (
        format!("a = b\nc = {}", "{".repeat(100_000)),
        format!("\n{}", "<a>".repeat(100_000)),
    );
    for (name, text) in [
        ("a.ftl", "a = b\n了"),
        ("a.ftl", &braces),
        ("a.po", "msgid \"a\"\nmsgstr \"了"),
        ("a.xml", "<a>\n</b>了"),
        ("a.xml", &tags),
        ("a.strings", "\"a\" = \"b\"\n\"了\" = \"c\";"),
        ("a.json", "{\"a\":\n] 了"),
        ("a.yaml", "a: 'b'\n\t- 了: ["),
        ("a.toml", "a = 1\nb = \"了"),
    ] {
        let strings = Strings::read(Path::new(name), text);
        assert!(
            strings
                .warning
                .as_ref()
                .is_some_and(|warning| warning.starts_with("line 2 ")),
            "{name}: {:?}",
            strings.warning
        );
        assert_eq!(strings.phrases.len(), 2, "{name}");
    }
}
