# Draws the papers' figures from examples/figures, for scripts/replicate --all.
# A config file opens with comments: its command, its caption, and perhaps `# figures: NAME...`,
# which picks among the figures that the command draws.

# The names of one model's config files, or of all, in the order of the paper's numbers.
figure_names() {
    (cd examples/figures && ls ${1:-}*.conf 2>/dev/null || true) | sed 's/\.conf$//' | sort -V
}

comment_line() { sed -n "$2s/^# *//p" "examples/figures/$1.conf"; }

as_html() { sed -e 's/&/\&amp;/g' -e 's/</\&lt;/g' -e 's/>/\&gt;/g' -e 's/"/\&quot;/g'; }

draw_figures() {
    local name folder started words
    printf '\n%s\n' "==================== The papers' figures ===================="
    rm -rf results/figures
    for name in $(figure_names); do
        folder=results/figures/$name started=$SECONDS
        mkdir -p "$folder"
        read -ra words <<<"$(comment_line "$name" 1)"
        if "build/bin/${words[0]}" "${words[@]:1}" --out "$folder" >"$folder/output.txt" 2>&1; then
            echo "$name: drawn in $((SECONDS - started)) s"
        else
            echo "$name: failed; see $folder/output.txt" | tee -a results/figures/failures.txt >&2
        fi
    done
}

show_figures() {
    local name caption picked file
    [[ $(figure_names "$1") ]] || return 0
    echo "<section><h3>The paper's figures</h3>"
    for name in $(figure_names "$1"); do
        caption=$(comment_line "$name" 2 | as_html)
        picked=$(comment_line "$name" 3 | sed -n 's/^figures: *//p')
        echo "<figure id=\"$name\">"
        for file in $(cd "results/figures/$name" && ls | sed -n 's/\.svg$//p'); do
            if [[ -z $picked || " $picked " == *" $file "* ]]; then
                echo "<img src=\"figures/$name/$file.svg\" alt=\"${caption%%. *}\">"
            fi
        done
        echo "<figcaption>$caption <a href=\"figures/$name/report.html\">Numbers and notes</a>.<br>"
        echo "<code>$(comment_line "$name" 1 | as_html)</code></figcaption></figure>"
    done
    echo '</section>'
}

all_figures_drawn() { ! cat results/figures/failures.txt >&2 2>/dev/null; }
