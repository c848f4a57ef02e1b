" Description: ALE sends nothing in Insert mode. After a short pause there, the
"   daemon is sent the text, so that it has the answers for Esc and a save ready.

let s:delay = 120
" Sending a larger text would delay the next key.
let s:max_bytes = 256 * 1024
let s:timer = -1
let s:id = 0

function! s:Send(buffer, timer) abort
    if a:buffer != bufnr('') || mode() !~# '^[iR]' || line2byte(line('$')) > s:max_bytes
    \|| !keg#buffer#IsFile(a:buffer) || keg#ale#IsOff(a:buffer)
        return
    endif

    let l:lints = get(b:, 'keg_lint_id') && keg#ale#HasResults(a:buffer) && keg#buffer#coverage#IsLikely(a:buffer, 'lint')
    let l:fixes = keg#Var(a:buffer, 'fix_on_save') && keg#buffer#coverage#IsLikely(a:buffer, 'fix')

    if l:lints || l:fixes
        let s:id = keg#daemon#request#Prefetch(a:buffer, keg#buffer#Message(a:buffer, 'vim-ahead', {
        \   'lints': l:lints ? v:true : v:false,
        \   'tools': l:fixes ? keg#ale#fixers#Tools(keg#ale#fixers#OnSave(a:buffer)) : [],
        \}))
    endif
endfunction

function! s:OnTyped() abort
    call timer_stop(s:timer)

    if s:id
        call keg#daemon#request#SendCancel(s:id)
        let s:id = 0
    endif

    if keg#Var(bufnr(''), 'keg_work_ahead')
        let s:timer = keg#load#update#Timer(s:delay, function('s:Send', [bufnr('')]))
    endif
endfunction

function! keg#lint#prefetch#Watch(buffer) abort
    augroup keg_prefetch
        execute 'autocmd! * <buffer=' . a:buffer . '>'
        execute 'autocmd TextChangedI,TextChangedP <buffer=' . a:buffer . '> call s:OnTyped()'
    augroup END
endfunction
