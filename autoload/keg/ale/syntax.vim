" Description: The sign for a syntax error that only the formatter finds, as in JSON.
"   A failed fix sets it. From then on each of ALE's lints asks again, until it is mended.

let s:source = 'keg_format'

function! s:IsShownByLinter(buffer, line) abort
    return !empty(filter(copy(ale#engine#GetLoclist(a:buffer)), 'v:val.linter_name is# ''keg'' && v:val.type is# ''E'' && v:val.lnum == a:line'))
endfunction

" Takes the reply to a fix.
function! keg#ale#syntax#Show(buffer, reply) abort
    let l:place = get(get(a:reply, 'error', {}), 'place', {})
    let l:has_error = has_key(l:place, 'line')

    if !exists('g:loaded_ale') || !bufloaded(a:buffer) || !keg#Var(a:buffer, 'enabled')
    \|| !l:has_error && !getbufvar(a:buffer, 'keg_has_syntax_error')
        return
    endif

    call setbufvar(a:buffer, 'keg_has_syntax_error', l:has_error)
    let l:items = !l:has_error || s:IsShownByLinter(a:buffer, l:place.line) ? [] : [{
    \   'lnum': l:place.line,
    \   'col': l:place.column,
    \   'type': 'E',
    \   'text': a:reply.error.message,
    \   'detail': get(a:reply.error, 'detail', a:reply.error.message),
    \}]
    call ale#other_source#ShowResults(a:buffer, s:source, l:items)
endfunction

function! keg#ale#syntax#Recheck(buffer) abort
    if getbufvar(a:buffer, 'keg_has_syntax_error')
        call keg#daemon#request#Cancel(getbufvar(a:buffer, 'keg_syntax_id', 0))
        let l:message = keg#buffer#Message(a:buffer, 'vim-fix', {'tools': [], 'range': [1, len(getbufline(a:buffer, 1, '$'))]})
        call setbufvar(a:buffer, 'keg_syntax_id', keg#daemon#request#Send(a:buffer, l:message, function('keg#ale#syntax#Show', [a:buffer])))
    endif
endfunction
