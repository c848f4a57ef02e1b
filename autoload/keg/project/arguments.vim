" Description: The flags and paths of :KegLint and :KegFix.

" Vim has split the line at each space, even within quotes. Removes one value from `words`.
function! s:TakeValue(first, words) abort
    let [l:value, l:quote] = [a:first, matchstr(a:first, '^[''"]')]

    while !empty(l:quote) && l:value[1:] !~# l:quote . '$' && !empty(a:words)
        let l:value .= ' ' . remove(a:words, 0)
    endwhile

    return !empty(l:quote) && l:value[1:] =~# l:quote . '$' ? l:value[1:-2] : l:value
endfunction

" `own` lists the flags that keg acts on itself. Returns those that were given as `own`,
" the linter's as `flags`, and the `paths`.
function! keg#project#arguments#Parse(words, own) abort
    let [l:words, l:parsed] = [copy(a:words), {'own': {}, 'flags': [], 'paths': []}]

    while !empty(l:words)
        let l:word = remove(l:words, 0)

        if l:word is# '--'
            call extend(l:parsed.paths, l:words)
            break
        elseif index(a:own, l:word) >= 0
            let l:parsed.own[l:word] = v:true
        elseif l:word !~# '^-.' || getftype(l:word) isnot# ''
            call add(l:parsed.paths, getftype(l:word) is# '' ? s:TakeValue(l:word, l:words) : l:word)
        elseif l:word =~# '='
            call add(l:parsed.flags, matchstr(l:word, '^[^=]*=') . s:TakeValue(matchstr(l:word, '=\zs.*'), l:words))
        elseif index(keg#tools#Entries('value_flags'), l:word) >= 0 && !empty(l:words)
            call extend(l:parsed.flags, [l:word, s:TakeValue(remove(l:words, 0), l:words)])
        else
            call add(l:parsed.flags, l:word)
        endif
    endwhile

    let l:parsed.paths = keg#project#Paths(l:parsed.paths)

    return l:parsed
endfunction

function! keg#project#arguments#Message(buffer, command, parsed) abort
    let l:message = keg#project#Message(a:buffer, a:command, a:parsed.paths)
    let l:message.quiet = get(a:parsed.own, '--quiet', v:false)

    for l:option in empty(a:parsed.flags) ? [] : keg#tools#Entries('flag_options')
        let l:message.options[l:option] = a:parsed.flags
    endfor

    return l:message
endfunction
