" Description: ALE sends nothing in Insert mode. After a short rest there, the
"   daemon works out what Esc and a save would ask for, and nothing is shown.

let s:rest = 120
" Sending more would be felt between two keys.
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
        let s:id = keg#daemon#request#Tell(a:buffer, keg#buffer#Message(a:buffer, 'vim-ahead', {
        \   'lints': l:lints ? v:true : v:false,
        \   'tools': l:fixes ? keg#ale#fixers#Tools(keg#ale#fixers#OnSave(a:buffer)) : [],
        \}))
    endif
endfunction

function! s:OnTyped() abort
    call timer_stop(s:timer)

    if s:id
        call keg#daemon#request#Withdraw(s:id)
        let s:id = 0
    endif

    if keg#Var(bufnr(''), 'keg_work_ahead')
        let s:timer = keg#load#update#Timer(s:rest, function('s:Send', [bufnr('')]))
    endif
endfunction

" For a buffer that keg lints or fixes.
function! keg#lint#prefetch#Watch(buffer) abort
    augroup keg_ahead
        execute 'autocmd! * <buffer=' . a:buffer . '>'
        execute 'autocmd TextChangedI,TextChangedP <buffer=' . a:buffer . '> call s:OnTyped()'
    augroup END
endfunction
