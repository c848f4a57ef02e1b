" Description: :KegProfile

function! s:Lines(reply) abort
    if has_key(a:reply, 'error')
        return [a:reply.error.message]
    endif

    let l:total = a:reply.result.total

    return [printf('%8.1f ms        one lint after an edit', l:total), '']
    \   + map(a:reply.result.parts, {_, part -> printf(
    \       '%8.1f ms  %3.0f%%  %s', part.milliseconds * 1.0, 100.0 * part.milliseconds / l:total, part.name,
    \   )})
endfunction

function! keg#commands#profile#Show() abort
    call keg#ui#scratch#ShowReply('keg-profile', keg#buffer#TextMessage(bufnr(''), 'profile'), function('s:Lines'))
endfunction
