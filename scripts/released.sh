# Writes programs that compile only while the released headers give their released names.

released_headers() { awk '!/^#/ { print $1 }' tests/released/headers.txt; }

# using_released HEADER... prints a file that includes the headers and uses each of their names.
using_released() {
    printf '#include <%s>\n' "$@"
    awk -v wanted=" $* " '
        function use(line,    words, count, place) {
            count = split(line, words)
            for (place = 2; place <= count; ++place) {
                if (words[place] !~ /\.hpp$/) {
                    print "namespace use_" ++uses " { using priceq::" words[place] "; }"
                } else if (!seen[words[place]]++) {
                    use(lines[words[place]])
                }
            }
        }
        { lines[$1] = $0 }
        END { for (header in lines) if (index(wanted, " " header " ")) use(lines[header]) }
    ' tests/released/headers.txt
}
