" Description: Formatting a range of lines, for 'formatexpr'.

function! keg#commands#format#Range(first, last) abort
    let l:buffer = bufnr('')
    let l:message = keg#buffer#Message(l:buffer, 'vim-fix', {'tools': keg#tools#That('formats', 'name'), 'range': [a:first, a:last]})
    let l:reply = keg#daemon#request#Ask(l:buffer, l:message, keg#async#wait#Timeout())

    if has_key(l:reply, 'error')
        let l:reason = l:reply.error.message
    elseif !empty(l:reply.result.notes)
        let l:reason = l:reply.result.notes[0]
    else
        let l:reason = getline(1, '$') ==# l:message.lines
        \   ? keg#buffer#edit#Apply(l:reply.result, 'fix')
        \   : 'The buffer changed meanwhile.'
    endif

    if !empty(l:reason)
        call keg#ui#message#Warn(l:reason)
    endif
endfunction
