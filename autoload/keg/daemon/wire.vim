" Description: Messages to and from lines of JSON, with no byte replaced.

let s:max_bytes = 16 * 1024 * 1024
" The daemon has the same limit.
let s:max_message_bytes = 6 * s:max_bytes + 2 * 1024 * 1024
let s:replacement = "\xef\xbf\xbd"

" Returns '' for what is not UTF-8. Vim replaces bytes, shortens an overlong
" character and lets half of one pass. Neovim throws, or else writes broken JSON.
function! s:Json(value, is_exact) abort
    try
        let l:json = json_encode(a:value)
        let l:is_suspect = a:is_exact || has('nvim') || stridx(l:json, s:replacement) >= 0

        if l:is_suspect && json_decode(l:json) !=# a:value
            return ''
        endif
    catch /E47[34]\|E491/
        return ''
    endtry

    return stridx(l:json, "\xed") >= 0 && l:json =~# '[\ud800-\udfff]' ? '' : l:json
endfunction

" Throws, with 'keg: ' and the reason, when the message cannot be sent whole.
function! keg#daemon#wire#Encode(message) abort
    let l:is_exact = get(a:message, 'command') is# 'vim-fix'
    let l:json = s:Json(a:message, l:is_exact)

    if empty(l:json) && has_key(a:message, 'env')
        call filter(a:message.env, '!empty(s:Json([v:key, v:val], 1))')
        let l:json = s:Json(a:message, l:is_exact)
    endif

    if empty(l:json)
        throw 'keg: The text or its path is not valid UTF-8.'
    endif

    if len(l:json) > s:max_message_bytes
    \|| len(l:json) > s:max_bytes && len(join(get(a:message, 'lines', []))) > s:max_bytes
        throw 'keg: The input is larger than 16 MiB.'
    endif

    " Such a Vim holds a file's bytes as they are, yet json_encode() converts them.
    return &encoding is# 'utf-8' ? l:json : iconv(l:json, 'utf-8', &encoding)
endfunction

" Returns {} for a line that is not whole. Its sender may have died, or CTRL-C
" may have ended the callback that brought a piece, and the rest could still parse.
function! keg#daemon#wire#Decode(line) abort
    let l:tail = strridx(a:line, ',"size":')

    if l:tail < 0 || a:line[l:tail :] isnot# ',"size":' . l:tail . '}'
        return {}
    endif

    return json_decode(&encoding is# 'utf-8' ? a:line : iconv(a:line, &encoding, 'utf-8'))
endfunction
